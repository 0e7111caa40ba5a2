// How closely the solver meets each convex limit. All are well inside the certificate's 0.1 MW and 0.2 K.

/** A state is secure once its total slack is below this. */
export const DC_SLACK_MW = 1e-3;
export const LPAC_SLACK_MW = 0.04;
export const AC_SLACK_MW = LPAC_SLACK_MW;

/** A flow may pass its limit by this before a tangent cuts it off. */
export const DC_FLOW_MVA = 2e-3;
export const LPAC_FLOW_MVA = 0.02;

/** A branch's cosine may lie above cos θ by what this much reactive power at one end amounts to. */
export const COSINE_MVAR = 0.04;

/** The lowest value of the relaxed cosine. */
export const MIN_COSINE = 0.5;

/** The share of the requested gap that the tangents of quadratic costs may use up. */
export const COST_TANGENT_GAP_SHARE = 0.02;

/** By how much the audit lets a conductor pass its temperature limit. */
export const AUDIT_TEMPERATURE_K = 0.2;
