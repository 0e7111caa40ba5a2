// The columns of MATPOWER's tables, in order, under the names that its manual (appendix B) and its files use.

// biome-ignore format: one table to a few lines
export const BUS_COLUMNS = [
  'BUS_I', 'BUS_TYPE', 'PD', 'QD', 'GS', 'BS', 'BUS_AREA', 'VM', 'VA', 'BASE_KV', 'ZONE', 'VMAX', 'VMIN',
  'LAM_P', 'LAM_Q', 'MU_VMAX', 'MU_VMIN',
] as const;

// biome-ignore format: one table to a few lines
export const GEN_COLUMNS = [
  'GEN_BUS', 'PG', 'QG', 'QMAX', 'QMIN', 'VG', 'MBASE', 'GEN_STATUS', 'PMAX', 'PMIN', 'PC1', 'PC2',
  'QC1MIN', 'QC1MAX', 'QC2MIN', 'QC2MAX', 'RAMP_AGC', 'RAMP_10', 'RAMP_30', 'RAMP_Q', 'APF',
  'MU_PMAX', 'MU_PMIN', 'MU_QMAX', 'MU_QMIN',
] as const;

// biome-ignore format: one table to a few lines
export const BRANCH_COLUMNS = [
  'F_BUS', 'T_BUS', 'BR_R', 'BR_X', 'BR_B', 'RATE_A', 'RATE_B', 'RATE_C', 'TAP', 'SHIFT', 'BR_STATUS',
  'ANGMIN', 'ANGMAX', 'PF', 'QF', 'PT', 'QT', 'MU_SF', 'MU_ST', 'MU_ANGMIN', 'MU_ANGMAX',
] as const;

// biome-ignore format: one table to a few lines
export const DC_LINE_COLUMNS = [
  'F_BUS', 'T_BUS', 'BR_STATUS', 'PF', 'PT', 'QF', 'QT', 'VF', 'VT', 'PMIN', 'PMAX',
  'QMINF', 'QMAXF', 'QMINT', 'QMAXT', 'LOSS0', 'LOSS1',
] as const;

export const COST_COLUMNS = ['MODEL', 'STARTUP', 'SHUTDOWN', 'NCOST', 'COST'] as const;

export const BUS_TYPES = { PQ: 1, PV: 2, REF: 3, NONE: 4 } as const;
export const COST_MODELS = { PW_LINEAR: 1, POLYNOMIAL: 2 } as const;

export const CHANGE_COLUMNS = [
  'CT_LABEL',
  'CT_PROB',
  'CT_TABLE',
  'CT_ROW',
  'CT_COL',
  'CT_CHGTYPE',
  'CT_NEWVAL',
] as const;

// biome-ignore format: one kind of code to a line
export const CHANGE_CODES = {
  CT_TBUS: 1, CT_TGEN: 2, CT_TBRCH: 3, CT_TAREABUS: 4, CT_TAREAGEN: 5, CT_TAREABRCH: 6,
  CT_TLOAD: 7, CT_TAREALOAD: 8, CT_TGENCOST: 9, CT_TAREAGENCOST: 10,
  CT_REP: 1, CT_REL: 2, CT_ADD: 3,
  CT_LOAD_ALL_PQ: 1, CT_LOAD_FIX_PQ: 2, CT_LOAD_DIS_PQ: 3, CT_LOAD_ALL_P: 4, CT_LOAD_FIX_P: 5, CT_LOAD_DIS_P: 6,
  CT_MODCOST_F: -1, CT_MODCOST_X: -2,
} as const;

const numbered = (names: readonly string[]): [string, number][] => names.map((name, index) => [name, index + 1]);

/** What `define_constants` defines. */
export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ...[BUS_COLUMNS, GEN_COLUMNS, BRANCH_COLUMNS, COST_COLUMNS, CHANGE_COLUMNS].flatMap(numbered),
  ...Object.entries({ ...BUS_TYPES, ...COST_MODELS, ...CHANGE_CODES }),
]);

/** What each index function returns, in order. Most do not follow the order of their columns. */
export const INDEX_FUNCTIONS: ReadonlyMap<string, readonly string[]> = new Map([
  ['idx_bus', [...Object.keys(BUS_TYPES), ...BUS_COLUMNS]],
  ['idx_gen', [...GEN_COLUMNS.slice(0, 10), ...GEN_COLUMNS.slice(21), ...GEN_COLUMNS.slice(10, 21)]],
  [
    'idx_brch',
    [...BRANCH_COLUMNS.slice(0, 11), ...BRANCH_COLUMNS.slice(13, 19), 'ANGMIN', 'ANGMAX', 'MU_ANGMIN', 'MU_ANGMAX'],
  ],
  ['idx_cost', [...Object.keys(COST_MODELS), ...COST_COLUMNS]],
  [
    'idx_ct',
    `CT_LABEL CT_PROB CT_TABLE CT_TBUS CT_TGEN CT_TBRCH CT_TAREABUS CT_TAREAGEN CT_TAREABRCH CT_ROW CT_COL CT_CHGTYPE
    CT_REP CT_REL CT_ADD CT_NEWVAL CT_TLOAD CT_TAREALOAD CT_LOAD_ALL_PQ CT_LOAD_FIX_PQ CT_LOAD_DIS_PQ CT_LOAD_ALL_P
    CT_LOAD_FIX_P CT_LOAD_DIS_P CT_TGENCOST CT_TAREAGENCOST CT_MODCOST_F CT_MODCOST_X`.split(/\s+/),
  ],
]);
