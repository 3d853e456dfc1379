export { exeFolder, explainPrograms, makeExecutables } from './exe/executables.ts';
export { collectionPath, startOf } from './exe/flags.ts';
export { planProgram, type Program } from './exe/program.ts';
export { archivePath, type PackOptions, packProject } from './pack/pack.ts';
export { createPackage, type PackageOptions, packagesNamed, zipPath } from './package/create.ts';
export { type OwnPackage, packagesByProject } from './package/packages.ts';
