* Fixed columns: spaces in names, no set names, and a blank name that continues a column.
NAME          FIXED    and a remark
ROWS
 N  COST
 L  ROW 1
 G  ROW 2
COLUMNS
    COL 1     COST               1.5   ROW 1                1
              ROW 2              -.1
    COL 2     COST                -2   ROW 2                3
RHS
              ROW 1                4   ROW 2              0.7
BOUNDS
 UP           COL 2                8
 MI           COL 1
ENDATA
