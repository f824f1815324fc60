\ The order cannot be met. Which limits are to blame?
Minimize
 cost: 4 steel + 3 iron + scrap
Subject To
 order: steel + iron >= 12
 furnace: steel + iron + scrap <= 40
 blend: iron - 2 scrap <= 0
 labour: 3 steel + iron <= 90
Bounds
 steel <= 5
 scrap <= 3
End
