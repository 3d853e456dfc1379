import { expect, test } from 'vitest';
import { Events, isMessage, jsonLine, notice, type Listener } from '../src/index.ts';

function recorder(): [string[], Listener] {
  const texts: string[] = [];
  return [texts, (event) => void (isMessage(event) && texts.push(event.text))];
}

test('a warning is given once, and again after the files have changed unless it is about the machine', () => {
  const [texts, listener] = recorder();
  const events = new Events([listener]);
  const tell = () => [events.warn('hidden'), events.warn('no cache', 'machine'), events.notice('waiting')];
  tell();
  tell();
  events.forgetWarnings();
  tell();
  expect(texts).toEqual(['hidden', 'no cache', 'waiting', 'waiting', 'hidden', 'waiting']);
});

test('a listener and a filter last as long as their work, even if that fails', async () => {
  const [[all, first], [some, second]] = [recorder(), recorder()];
  const events = new Events([first]);
  const work = async () => {
    events.notice('kept');
    events.fail('dropped');
    throw new Error('stop');
  };
  await expect(
    events.listening(second, () => events.filtering(({ type }) => type !== 'error', work)),
  ).rejects.toThrow('stop');
  events.fail('later');
  expect([all, some]).toEqual([['kept', 'later'], ['kept']]);
});

test('a JSON line has no line break and no command for GitHub, and reads back as the event', () => {
  const event = notice('one\n::error::two ##[error]three ###[\\##[');
  expect(jsonLine(event)).not.toMatch(/\n|##\[/);
  expect(JSON.parse(jsonLine(event))).toEqual(event);
  expect(jsonLine({ type: 'finished', exitCode: 0, milliseconds: 1.6 })).toContain('"milliseconds":2}');
});
