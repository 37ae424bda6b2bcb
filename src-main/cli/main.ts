#!/usr/bin/env node
import { useCompiledCode } from './code-cache'

useCompiledCode()
void import('./commands').then(({ runCommand }) => runCommand(process.argv.slice(2)))
