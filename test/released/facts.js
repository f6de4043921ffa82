import { answerFacts } from "./answers.js";
import { commandFacts, exportFacts, routeFacts } from "./interface.js";

export const KINDS = { routes: routeFacts, commands: commandFacts, exports: exportFacts, answers: answerFacts };

/** `{subject: [fact, ...]}`, from lines that have a tab between the two. */
export async function gather(lines) {
  const facts = {};
  for await (const line of lines) {
    const [subject, fact] = line.split("\t");
    (facts[subject] ??= []).push(fact);
  }
  return facts;
}
