// The order of values on each kind of line, as far as the last one that we read. A dash is one that we skip.

export type Layouts = Record<
  | 'bus'
  | 'load'
  | 'fixedShunt'
  | 'generator'
  | 'branch'
  | 'switchingDevice'
  | 'transformer'
  | 'impedances'
  | 'winding'
  | 'twoTerminalDc'
  | 'converter'
  | 'vscDc'
  | 'vscConverter'
  | 'multiTerminalDc'
  | 'facts'
  | 'switchedShunt',
  readonly string[]
>;

/** `-3` stands for three dashes. */
const names = (line: string): string[] =>
  line.split(' ').flatMap((name) => (/^-\d+$/.test(name) ? Array(-Number(name)).fill('-') : name));

/** Ends a layout that has all of its line's values. */
export const END = '.';

export const HEADER = names('IC SBASE REV');
export const [FIRST_REVISION, LAST_REVISION] = [30, 35];

export function layoutsOf(revision: number): Layouts {
  const since = (first: number, text: string, before = ''): string => {
    const chosen = revision >= first ? text : before;
    return chosen && ` ${chosen}`;
  };
  const rates = `RATE1 RATE2 RATE3${since(34, '-9')}`;
  const blocks = [1, 2, 3, 4, 5, 6, 7, 8].map((k) => `${since(35, `S${k}`)} N${k} B${k}`).join('');
  return {
    bus: names(
      `I NAME BASKV IDE${since(31, 'AREA ZONE OWNER VM VA NVHI NVLO EVHI EVLO', 'GL BL AREA ZONE VM VA OWNER')} .`,
    ),
    load: names(
      `I ID STAT AREA ZONE PL QL IP IQ YP YQ OWNER${since(32, 'SCALE')}${since(33, 'INTRPT')}${since(34, 'DGENP DGENQ DGENF -')} .`,
    ),
    fixedShunt: names('I ID STAT GL BL .'),
    generator: names(
      `I ID PG QG QT QB VS IREG${since(35, 'NREG')} MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB -10${since(34, '-')} .`,
    ),
    branch: names(`I J CKT R X B${since(34, 'NAME')} ${rates} GI BI GJ BJ STAT -10 .`),
    switchingDevice: names(`I J CKT X ${rates} STAT`),
    transformer: names('I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT'),
    impedances: names('R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR .'),
    winding: names(`WINDV NOMV ANG ${rates} COD CONT${since(35, 'NOD')} RMA RMI VMA VMI NTP TAB -4 .`),
    twoTerminalDc: names('NAME MDC RDC SETVL VSCHD'),
    converter: names('IP'),
    vscDc: names('NAME MDC RDC'),
    vscConverter: names('IBUS TYPE MODE DCSET'),
    multiTerminalDc: names('NAME NCONV NDCBS NDCLN MDC'),
    facts: names('NAME I J MODE'),
    switchedShunt: names(
      `I${since(35, 'ID')} MODSW${since(32, 'ADJM STAT')} VSWHI VSWLO SWREG${since(35, 'NREG')} RMPCT RMIDNT BINIT${blocks}`,
    ),
  };
}
