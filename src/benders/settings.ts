// Every figure that tunes the solver. None decides what is secure or proven: those are in model/tolerances.ts.
// Work is counted in array entries, about 1e8 to the second, so that a run that ends by itself is repeatable.

export const SETTINGS = {
  plan: {
    /** The simplex method's time grows as the square of the master's entries, and past this many it is the slower. */
    largeEntries: 150_000,
    /** Binding cuts make its pivots dense, so with this many for each period a medium master is as slow. */
    mediumEntries: 15_000,
    crowdedCutsPerPeriod: 2,
    /** Many crowded masters are quick all the same, so the simplex method is tried for this many times its work so far. */
    trialWorkFactor: 2,
    /** Of this many pooled cuts about one comes to bind. */
    pooledPerUsed: 12,
    /** Below this many branch flows in all, checking every DC state costs less than one more master solve. */
    cheapSweepFlows: 5e6,
    /** Far more than a heuristic needs where it works, so that only one that is lost is stopped. */
    heuristicWork: 5e10,
    heuristicWorkPerEntry: 2e5,
  },
  /** Where many states fail they mostly fail alike, so a sweep may stop early. */
  sweeps: {
    convex: { batchStates: 256, enoughFailures: 64, failingShare: 0 },
    /** A failure is far dearer here, but a sweep with few of them ends in a schedule. */
    repairing: { batchStates: 64, enoughFailures: 16, failingShare: 0.4 },
  },
  passes: {
    /** A period that has passed this many checks in a row seldom fails again, and leaves the watchlist. */
    cleanChecks: 3,
    /** Valid cuts need tens of passes, so this many on one commitment means that they have stalled. */
    most: 1000,
  },
  /** Passes end once so many together raise the objective by less than this share of the gap. */
  settling: {
    bounding: { gapShare: 0.03, passes: 3, mostPasses: 1000 },
    /** With no bound to prove the relaxation is only a guide, and its passes sweep when they see fit. */
    guiding: { gapShare: 0.1, passes: Infinity, mostPasses: 100 },
  },
  securing: {
    /** Tangents creep up on a curved limit for dozens of passes, unless they keep a margin: this share of gap × load. */
    marginGapShare: 0.01,
    /** A first schedule is dear anyway, and keeps this share of the load. */
    firstMargin: 5e-4,
    /** Buying the reserve that states lack saves the long tail of passes, once it costs this share of the gap. */
    buyingGapShare: 0.06,
    /** A purchase takes a whole sweep, so after one that was too dear the cuts get some passes. */
    passesBetweenPurchases: 3,
    /** Each of these is a whole sweep of LPs, and the late ones gain little. */
    mostMeasuringPasses: 30,
    /** Prices are the cost tangents' slopes, so they need tangents this close. */
    pricePrecision: 1e-11,
  },
  repairing: {
    /** Outages would only repeat the base case's faults while balancing it adds more than this share to the cost. */
    unbalancedShare: 0.01,
    /** A repair that adds less than this share of the gap is not worth more cuts. */
    closeGapShare: 0.1,
    /** Local cuts need not converge: after this many passes any secure dispatch will do, and then it is given up. */
    patientPasses: 12,
    mostPasses: 60,
    /** Stale cuts can come back for ever, so after this many purges they stay. */
    mostPurges: 25,
    /** A cut is stale once it is wrong by this share of the period's load, which is more than its margin. */
    staleLoadShare: 3e-4,
    /** In the dearest unit's price: a device moves before the balance breaks, and that before a limit does. */
    penalties: { device: 2, imbalance: 1000, overload: 20_000 },
    /** Losses are convex, and can take up more of a surplus than a tangent shows: its cut leaves this share of the load. */
    surplusLeeway: 0.01,
    /** For the same reason a surplus that must go is removed a part at a time. */
    surplusRemoved: 0.7,
    /** For each branch: the work of a power flow that finds a period secure, and of the search where it is not. */
    flowWork: 500,
    searchWork: 10_000,
    /** With a schedule in hand, the search ends at this work divided by the gap, and its polish after this share more. */
    workTimesGap: 2.5e8,
    polishingShare: 0.25,
  },
  coneBound: {
    /** Its budget is this share of the solve's work, and on a small case enough to converge. */
    workShare: 0.15,
    leastWork: 3e7,
    /** The solve's checks count this much for each branch and period, and balancing the base case as so many states. */
    workPerFlow: 50,
    baseStates: 20,
    /** Of the budget, for one round's base cases, and again for its outages. The master's LP takes the most. */
    cuttingShare: 0.03,
    /** A first LP that is cut short proves little, so it may take this many budgets. */
    firstOverrun: 2,
    /** The incumbent is secure, so the first outages get only this share of its reserves. */
    firstReserveShare: 0.9,
    /** Rounds end once one closes less than this share of the gap. */
    payingShare: 0.02,
    mostRounds: 12,
    /** Of the cone programs' optima. */
    basePrecision: 1e-5,
    outagePrecision: 0.01,
    /** An outage that lacks less gives no cut. */
    leastShortfallMw: 0.5,
  },
  master: {
    /** Few enough iterations for an abort to be heard in time. */
    sliceIterations: 300,
    /** Idle rows slow every pivot, and the pool brings them back. */
    idleSolves: 6,
    /** Enough cost tangents for a first solution near the curve. In a tree they are dear to add later. */
    firstTangents: 3,
    treeTangents: 4,
    /** Each cut is a dense row, so a round takes few for each period, and no two more alike than this. */
    cutsPerPeriod: 6,
    consideredPerTaken: 10,
    mostCosine: 0.97,
    /** Every solve measures the whole pool, so past this many unused cuts for each period the slackest half goes. */
    unusedCutsPerPeriod: 200,
  },
  /** Roundings of cuts are dense too. Only the tightest needs are tried, and only deep and unlike roundings kept. */
  roundings: { triedPerPeriod: 40, takenPerPeriod: 8, leastEfficacy: 0.03, mostCosine: 0.9 },
  firstOrder: {
    /** New rows restart the method, so a round is long enough to converge a little. */
    stepsPerRound: 160,
    roundsPerPass: 4,
    polishingRounds: 6,
    /** It converges slowly at the end: precisions are shares of the gap, and the tree closes any gap under the least. */
    leastGap: 0.002,
    passPrecision: 0.25,
    boundPrecision: 0.02,
    /** Sweeps are dear. They end once one gains this share of the gap, and start once the watched states gain the next. */
    settledGapShare: 0.08,
    sweepingGapShare: 0.2,
    mostPasses: 80,
    /** An error that stays above this for so many passes means that there is no solution, or none that it can find. */
    lostError: 0.02,
    mostLostPasses: 4,
    /** Tangents and roundings found at a worse error than this only chase the method's noise. */
    trustedError: 0.003,
    /** A step's time goes with the entries, so there are fewer tangents, further from the curves. */
    firstTangents: 2,
    tangentLeniency: 4,
    /** Dense rows cost it no more than their entries, so it takes more cuts, but none for its own noise. */
    cutsPerPeriod: 16,
    leastViolationMw: 0.05,
    /** A broken cut that is in already counts this many times, so that it keeps out its near copies. */
    seniority: 2,
    /** Rounds with no price before a row leaves. Only security cuts have a pool to come back from. */
    idleRounds: { security: 3, tangent: 9, commitment: 9 },
    /** States get this share of each unit's range and this much room on each branch, or they would report noise. */
    spareShare: 1e-3,
    leewayMva: 0.2,
    /** A first schedule that knows fewer sweeps' cuts mostly fails. */
    firstScheduleSweeps: 2,
    /** A commitment under these is noise. They halve with each attempt that fails. */
    noise: { check: 1e-3, firstSchedule: 0.01, dive: 0.03 },
    mostAttempts: 5,
    /** Each round of its dive costs a solve, so it commits more at once than the simplex method's. */
    batchShare: 0.15,
    batchExtra: 3,
  },
  givingUp: {
    /** With fewer branch flows in all, the search for the least unserved load is quick, and says more. */
    leastFlows: 2e5,
    /** Each round may show further pairs, and takes a sweep or several. */
    mostRounds: 24,
    /** Only which pairs have slack matters, and not how much. */
    gap: 0.2,
    work: 1e9,
    /** A tree that has no schedule after so many passes is more likely to lack one than to find it. */
    passesWithoutSchedule: 30,
    /** Local cuts creep towards a pair that no reserve secures, for dozens of passes that seldom get there. */
    checksBeyondRepair: 4,
    /** Yet for some minutes they may try. */
    patientWork: 2e10,
  },
  /** A phase is repeated, or given more work, for as long as it closes this share of what is left of the gap. */
  payingShare: 0.1,
  /** Each attempt turns on more units, and few cases need more than this. */
  roundUp: { mostAttempts: 8 },
  dive: {
    /** Smaller batches round no better, and take more solves. */
    batchShare: 1 / 8,
    /** Each commitment moves the voltages, so local cuts keep pace: a check every so many rounds, and some at the end. */
    roundsPerCheck: 2,
    mostWholePasses: 30,
  },
  dropRuns: {
    /** The relaxation would rather have had a unit off than on below this. */
    doubtfulShare: 0.5,
    /** Each trial is a dive, and the gains are in the first few. */
    mostTrials: 12,
    mostFailures: 5,
    /** A dive on a master that is too large for the simplex method could outlast all the rest. */
    largeMasterWork: 1e9,
  },
  windows: {
    /** About a minimum up time, so that a whole run can move. Later rounds are wider. */
    firstHours: 6,
    widening: 1.5,
    /** A master with fewer free choices is searched whole about as quickly. */
    leastChoices: 300,
    /** A window finds its gains near the root. */
    nodes: 60,
    workPerChoice: 4e5,
    /** The states may show a commitment to be worse than the master thought, which then knows better. */
    retries: 2,
    /** Of the tree's work, once they have stopped paying. */
    idleWorkShare: 0.2,
  },
  /** A study makes hundreds of solves, whose gaps mostly cancel. Only a small master gets a tree, and a wide gap windows. */
  limited: { treeWork: 1e8, windowGap: 0.01, windowRounds: 1, largeEntries: 300_000 },
  tree: {
    /** The gap is first compared after this much work, and then at each doubling. The root of a crowded master gets as much. */
    firstMilestone: 2e9,
    /** Its first rounds of cuts close more of the gap for their work than any heuristic. */
    firstCutRounds: 3,
    /** Some hours: a gap that is still closing by then will not be closed. */
    mostWork: 2e12,
    /** With no bound to prove it only looks for a cheaper commitment, with this work divided by the gap. */
    guidingWorkTimesGap: 5e6,
    mostGuidingWork: 5e10,
    /** Its own work leaves out the checks, so while it has no schedule the passes are limited too. */
    passesWithoutSchedule: { bounding: 3000, guiding: 300 },
  },
} as const;
