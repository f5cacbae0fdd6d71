#!/usr/bin/env node
// The bin `esygen`. It connects the command to this process.
import nodeModule from 'node:module';

// Node 22 and later can keep compiled code between runs. The import follows as a call, because a static import would be
// compiled before the cache is on.
try {
  (nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();
} catch {
  // Without the cache, the start is only slower.
}

const { runCommand } = await import('./command.js');

// A reader that stops early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
}

const exitCode = await runCommand(process.argv.slice(2), process.cwd(), process);
if (exitCode !== 0) process.exitCode = exitCode;
