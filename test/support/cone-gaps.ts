/** As PGLib-OPF publishes them for the second-order cone relaxation. */
export const PGLIB_CONE_GAPS_PERCENT: Record<string, number> = {
  pglib_opf_case5_pjm: 14.55,
  pglib_opf_case14_ieee: 0.11,
  pglib_opf_case24_ieee_rts: 0.02,
  pglib_opf_case118_ieee: 0.91,
  pglib_opf_case300_ieee: 2.63,
  pglib_opf_case500_goc: 0.25,
  pglib_opf_case1354_pegase: 1.57,
};
