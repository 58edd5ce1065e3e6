const POINTER = /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:/;
const LARGEST_POINTER = 1024;

export const LFS_POINTER =
  'it is a Git LFS pointer, and not the file itself. Run "git lfs pull", or in a workflow add "lfs: true" to the checkout step.';

export function isLfsPointer(bytes: Uint8Array): boolean {
  return bytes.length <= LARGEST_POINTER && POINTER.test(Buffer.from(bytes).toString("latin1"));
}
