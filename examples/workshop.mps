* A week in a workshop. Maximise 30 chairs + 70 tables - 12 overtime - 100, with
*   2 chairs + 5 tables - overtime <= 40   (hours)
*   20 <= 3 chairs + 4 tables <= 45        (timber: an L row with a range)
*   chairs - 2 tables >= 0                 (sets)
*   2 <= chairs <= 12, tables >= 0 and 0 <= overtime <= 2.5.
* The optimum is 479, at 9 chairs, 4.5 tables and 0.5 hours of overtime.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  hours
 L  timber
 G  sets
COLUMNS
    chairs    profit              30   hours                2
    chairs    timber               3   sets                 1
    tables    profit              70   hours                5
    tables    timber               4   sets                -2
    overtime  profit             -12   hours               -1
RHS
* On the objective's row stands minus its constant term.
    rhs       profit             100
    rhs       hours               40   timber              45
RANGES
    range     timber              25
BOUNDS
 LO bound     chairs               2
 UP bound     chairs              12
 UP bound     overtime           2.5
ENDATA
