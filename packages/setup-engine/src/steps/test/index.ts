export { type TestFile, TestFinder } from './choose-files.ts';
export { describeResult, summarise as summariseTests } from './describe.ts';
export { EarlyTests } from './early-tests.ts';
export { type FailedCheck, failedChecks } from './failed-checks.ts';
export { writeJunit } from './junit.ts';
export { noReport, racoTest } from './raco-test.ts';
export { hasFailed, lacksCase, type Test, type TestResult } from './result.ts';
export { projectsBeneath, runTests, testsToRun } from './run-tests.ts';
export { settingsOf, type TestOptions } from './settings.ts';
