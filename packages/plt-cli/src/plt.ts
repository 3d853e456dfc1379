#!/usr/bin/env node
import { declareCommands, newProgram } from './program.ts';
import { runProgram } from './run-program.ts';

const program = newProgram();

void runProgram(program, () => declareCommands(program));
