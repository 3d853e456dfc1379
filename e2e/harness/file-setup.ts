import { afterAll } from 'vitest';
import { closeWorkspaces } from './workspace.ts';

afterAll(closeWorkspaces);
