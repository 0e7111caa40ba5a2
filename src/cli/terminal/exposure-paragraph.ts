import { exposureSentence } from '../wording/exposure.ts';
import { paragraph } from './sections.ts';

export function exposureParagraph(...facts: Parameters<typeof exposureSentence>): string[] {
  const sentence = exposureSentence(...facts);
  return sentence ? paragraph(sentence) : [];
}
