export const MPS = `NAME          PLANT
* A comment
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  order
 E  mix
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    chairs    profit    45             wood      5
    chairs    mix       1
    MARKER    'MARKER'                 'INTEND'
    tables    profit    80             wood      20
    tables    order     1              mix       -2
RHS
    rhs       wood      400            order     2
    rhs       profit    100
RANGES
    rng       mix       10.5
BOUNDS
 UP bnd       chairs    30
 UP bnd       tables    20
ENDATA
`;

export const LP = `\\ Problem name: PLANT
Maximize
 profit: 45 chairs + 80 tables - 100
Subject To
 wood: 5 chairs + 20 tables <= 400
 order: tables >= 2
 mix: 0 <= chairs - 2 tables <= 10.5
Bounds
 chairs <= 30
 0 <= tables <= 20
General
 chairs
End
`;

/** 30 chairs and 12.5 tables use all the wood. */
export const OPTIMUM = 45 * 30 + 80 * 12.5 - 100;
