NAME feed_blend FREE
ROWS
 N objective
 G protein
 L fibre
 G fish_meal
 E trace
COLUMNS
    share[0] objective 0.25
    share[0] protein 0.09
    share[0] fibre 0.02
    share[0] trace 1
    share[1] objective 0.45
    share[1] protein 0.44
    share[1] fibre 0.07
    share[1] trace 1
    share[2] objective 0.18
    share[2] protein 0.16
    share[2] fibre 0.11
    share[2] trace 1
    share[3] objective 1.3
    share[3] protein 0.62
    share[3] fibre 0.01
    share[3] fish_meal 1
    share[3] trace 1
RHS
    RHS protein 0.22
    RHS fibre 0.05
    RHS fish_meal 0.03
    RHS trace 1
RANGES
    RNG fish_meal 0.05
ENDATA
