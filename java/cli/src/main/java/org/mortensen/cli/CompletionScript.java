package org.mortensen.cli;

import picocli.AutoComplete;

/** Prints the completion script for Bash and Zsh, which the build puts in the archive. */
final class CompletionScript {
  private CompletionScript() {}

  public static void main(String[] arguments) {
    Terminal terminal = Terminal.system(() -> false);
    terminal.out().print(AutoComplete.bash("mortensen", Main.commandLine(terminal, "")));
    terminal.flushOutput();
  }
}
