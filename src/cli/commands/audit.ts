import type { Command } from 'commander';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { contingencySetOf } from '../../cases/lists/apply-lists.ts';
import type { UnsecurableRule } from '../../model/options.ts';
import { ISLAND_RULES, type IslandRule, NETWORKS, type Network, UNSECURABLE_RULES } from '../../model/options.ts';
import { addCaseFlags, addListFlags, type CaseFlags, loadCaseFromFlags } from '../case-flags.ts';
import { EXIT } from '../exit-codes.ts';
import { choiceOption, numberIn, parseVoltages } from '../flags.ts';
import { checkOutputs } from '../outputs/check-outputs.ts';
import { auditSummary } from '../terminal/audit-summary.ts';
import { printJson, printLines, printWarning } from '../terminal/text.ts';

interface AuditFlags extends CaseFlags {
  readonly certificate?: string;
  readonly network?: Network;
  readonly islands?: IslandRule;
  readonly unsecurable?: UnsecurableRule;
  readonly emergencyVoltage?: [number, number];
  readonly response?: number;
  readonly json?: boolean;
  readonly report?: string;
}

async function run(casePath: string, schedulePath: string, flags: AuditFlags): Promise<void> {
  const [{ certify }, { readCertificateFile }, { readScheduleFile }] = await Promise.all([
    import('../../audit/certify.ts'),
    import('../../cases/certificate-file.ts'),
    import('../../cases/schedule-file.ts'),
  ]);
  checkOutputs(
    [['--report', flags.report]],
    [...inputFiles(casePath, flags), schedulePath, flags.certificate ?? []].flat(),
  );
  const source = loadCaseFromFlags(casePath, flags);
  const schedule = readScheduleFile(schedulePath, source);
  const { network, islands, unsecurable, emergencyVoltage: emergencyVoltagePu, response: responseMinutes } = flags;
  const contingencies = contingencySetOf(flags.contingencies);
  if (!contingencies && (schedule.contingencies ?? 'case') !== 'case' && source.contingencies?.length)
    printWarning(
      `${schedulePath} was made with --contingencies ${schedule.contingencies}, and is audited so. For the case's own outages, give --contingencies case`,
    );
  const certificate = flags.certificate === undefined ? undefined : readCertificateFile(flags.certificate);
  const certification = certify(source, schedule, {
    certificate,
    network,
    contingencies,
    islands,
    unsecurable,
    emergencyVoltagePu,
    responseMinutes,
  });
  const { report, grid: caseData } = certification;
  if (flags.json) printJson(report);
  else printLines(auditSummary(caseData, report));
  if (flags.report) {
    const { auditedRun, writeReport } = await import('../report/index.ts');
    writeReport(flags.report, { command: 'audit', caseData, runs: [auditedRun(certification, schedule)] });
  }
  process.exitCode = report.verdict === 'secure' ? EXIT.ok : EXIT.notSecure;
}

export function register(program: Command): void {
  const command = program
    .command('audit')
    .description("Check anyone's schedule: unit rules, cost, balance, voltages and true conductor temperatures.")
    .argument('<case>', "a case or network file, or a bundled case's name")
    .argument('<schedule>', 'JSON, as solve --json prints it')
    .option('--certificate <file>', 'the operating points to check; without it the audit searches for them')
    .addOption(choiceOption('--network <model>', "the power flow equations; by default the schedule's own", NETWORKS))
    .addOption(
      choiceOption(
        '--islands <rule>',
        "for parts that an outage cuts off; by default the schedule's own",
        ISLAND_RULES,
      ),
    )
    .option(
      '--emergency-voltage <low,high>',
      "voltage limits in contingencies; by default the schedule's own",
      parseVoltages,
    )
    .addOption(
      choiceOption(
        '--unsecurable <rule>',
        "whether the outages that the schedule sets aside fail the audit; by default the schedule's own rule",
        UNSECURABLE_RULES,
      ),
    )
    .option(
      '--response <minutes>',
      "the time that operators need to redispatch; by default the schedule's own",
      numberIn({ min: 0 }),
    )
    .option('--json', 'print the result as JSON')
    .option('--report <file>', 'write a report as one HTML file that works offline');
  addListFlags(command, "the schedule's own");
  addCaseFlags(command).action(run);
}
