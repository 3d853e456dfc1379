#!/usr/bin/env node
import { Command } from 'commander';
import { declareSetup } from './commands/setup.ts';
import { runProgram } from './run-program.ts';

const program = new Command('setup-plt');

void runProgram(program, () => declareSetup(program, 'setup-plt'));
