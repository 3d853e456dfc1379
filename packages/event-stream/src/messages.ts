import { formatLocation } from '@plt/user-error';
import type { Event, Message, Status } from './events.ts';

export const notice = (text: string): Message => ({ type: 'notice', text });
export const failure = (text: string): Message => ({ type: 'error', text });
export const warning = (text: string, about?: Message['about']): Message => ({
  type: 'warning',
  text,
  about,
});
/** None for code that has printed nothing. */
export const printed = (text: string): Message[] => (text === '' ? [] : [{ type: 'output', text }]);

export const isMessage = (event: Event): event is Message => 'text' in event;
export const isError = ({ type }: Message): boolean => type === 'error';
export const statusOf = (messages: Message[]): Status => (messages.some(isError) ? 'failure' : 'success');

export function messagesIn(event: Event): Message[] {
  return isMessage(event) ? [event] : 'messages' in event ? event.messages : [];
}

/** As a terminal shows it. */
export function showMessage({ type, text, location }: Message): string {
  return `${location ? `${formatLocation(location)}: ` : ''}${type === 'warning' ? 'warning: ' : ''}${text}`;
}

/** The messages of the steps that have failed. */
export function failureMessages(results: { status: Status; messages: Message[] }[]): string[] {
  return results.flatMap(({ status, messages }) => (status === 'failure' ? messages.map(showMessage) : []));
}
