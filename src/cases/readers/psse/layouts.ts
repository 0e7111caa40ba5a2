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

const names = (line: string): string[] => line.split(' ');

export const HEADER = names('IC SBASE REV');

export function layoutsOf(revision: number): Layouts {
  const since = (first: number, text: string): string => (revision >= first ? ` ${text}` : '');
  const rates = `RATE1 RATE2 RATE3${since(34, '- - - - - - - - -')}`;
  return {
    bus: names('I NAME BASKV IDE AREA ZONE OWNER VM VA NVHI NVLO EVHI EVLO'),
    load: names(`I ID STAT AREA ZONE PL QL IP IQ YP YQ OWNER SCALE INTRPT${since(34, 'DGENP DGENQ DGENF')}`),
    fixedShunt: names('I ID STAT GL BL'),
    generator: names(`I ID PG QG QT QB VS IREG${since(35, 'NREG')} MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB`),
    branch: names(`I J CKT R X B${since(34, 'NAME')} ${rates} GI BI GJ BJ STAT`),
    switchingDevice: names(`I J CKT X ${rates} STAT`),
    transformer: names('I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT'),
    impedances: names('R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR'),
    winding: names(`WINDV NOMV ANG ${rates} COD CONT${since(35, 'NOD')} RMA RMI VMA VMI NTP TAB`),
    twoTerminalDc: names('NAME MDC RDC SETVL VSCHD'),
    converter: names('IP'),
    vscDc: names('NAME MDC RDC'),
    vscConverter: names('IBUS TYPE MODE DCSET'),
    multiTerminalDc: names('NAME NCONV NDCBS NDCLN MDC'),
    facts: names('NAME I J MODE'),
    switchedShunt: names(
      `I${since(35, 'ID')} MODSW ADJM STAT VSWHI VSWLO SWREG${since(35, 'NREG')} RMPCT RMIDNT BINIT`,
    ),
  };
}
