export { createPackage, type PackageOptions, packagesNamed, zipPath } from './create.ts';
export { type OwnPackage, packagesByProject } from './packages.ts';
