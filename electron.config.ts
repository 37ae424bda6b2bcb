import type { Configuration } from 'electron-builder'

const hasMacCertificate = Boolean(process.env.CSC_LINK || process.env.CSC_NAME)
const command = (name: string): { from: string; to: string }[] => [{ from: `build/command/${name}`, to: `bin/${name}` }]

const configuration: Configuration = {
  appId: 'org.riskset.desktop',
  productName: 'Riskset',
  icon: 'assets/icon.png',
  directories: { output: 'release', buildResources: 'build' },
  artifactName: 'riskset-${version}-${os}-${arch}.${ext}',
  // Every dependency is bundled into dist/, and all of that goes into the archive.
  files: ['dist/node/**', 'dist/renderer/**', '!dist/node/compiled/**', '!node_modules/**'],
  extraResources: [
    // An exported analysis file names an example's genotypes, so they must be files that any program can open.
    { from: 'assets', to: 'assets' },
    { from: 'dist/node/licenses.txt', to: 'licenses/engine.txt' },
    { from: 'dist/renderer/licenses.txt', to: 'licenses/window.txt' },
  ],
  electronFuses: {
    // The riskset command is this executable run as Node, which needs no display.
    runAsNode: true,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    onlyLoadAppFromAsar: true,
    enableEmbeddedAsarIntegrityValidation: true,
    grantFileProtocolExtraPrivileges: false,
    // There are no cookies, and macOS would ask her for the keychain.
    enableCookieEncryption: false,
    loadBrowserProcessSpecificV8Snapshot: false,
    resetAdHocDarwinSignature: true,
  },
  npmRebuild: false,
  publish: null,
  fileAssociations: [{ ext: 'riskset', name: 'Riskset project', mimeType: 'application/x-riskset' }],
  win: {
    target: ['nsis', 'zip'].map((target) => ({ target, arch: 'x64' })),
    extraResources: command('riskset.cmd'),
  },
  nsis: { oneClick: false, allowToChangeInstallationDirectory: true, include: 'build/windows/command-path.nsh' },
  mac: {
    target: { target: 'dmg', arch: ['arm64', 'x64'] },
    category: 'public.app-category.medical',
    minimumSystemVersion: '13.0',
    // With no signature at all, macOS calls the application damaged. "-" signs it ad hoc.
    identity: hasMacCertificate ? undefined : '-',
    // Only notarisation needs it, and it has no team to check an ad hoc signature's libraries against.
    hardenedRuntime: hasMacCertificate,
    extraResources: command('riskset'),
  },
  // scripts/linux-packages.mjs makes the .deb and the .tar.gz from this folder, with the system's own tools.
  linux: { target: 'dir', category: 'Science', executableName: 'riskset', extraResources: command('riskset') },
}

export default configuration
