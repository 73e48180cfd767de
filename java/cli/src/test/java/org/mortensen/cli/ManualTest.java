package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Follows a page of the manual as a reader would, in a folder with a copy of the examples.
 *
 * <ul>
 *   <li>A block with {@code title=NAME} is saved as that file.
 *   <li>An {@code sh} block is run, except the lines that clone and build: .ci/package runs those.
 *   <li>A {@code java} block is a whole program, or statements that continue the earlier ones.
 *   <li>Any other {@code toml} block is an excerpt of an example.
 * </ul>
 */
@DisabledOnOs(OS.WINDOWS)
class ManualTest {
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^ *```(\\w*)(?: title=(\\S+))?\n(.*?)^ *```$");
  private static final String PROGRAM =
      """
      import java.nio.file.*;
      import java.util.*;
      import org.mortensen.*;
      import org.mortensen.run.*;
      class Statements { public static void main(String[] arguments) throws Exception { %s } }
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/tutorial.md", "docs/library.md", "docs/recipes.md"})
  void theCommandsAndCodeOfAPageRun(String page) throws Exception {
    Shell shell = Shell.withProgram(folder);
    List<String> examples = copyExamples();
    StringBuilder statements = new StringBuilder();
    int runs = 0;
    Matcher block = BLOCK.matcher(Files.readString(CommandRun.ROOT.resolve(page)));
    while (block.find()) {
      String language = block.group(1);
      String code = block.group(3);
      if (block.group(2) != null) {
        Files.writeString(folder.resolve(block.group(2)), code);
      } else if (language.equals("sh")) {
        succeed(shell, code.replaceAll("(?m)^ *(git clone|cd mortensen|mvn).*", ""));
        runs++;
      } else if (language.equals("java") && code.contains("void main(")) {
        runJava(shell, code);
        runs++;
      } else if (language.equals("java")) {
        statements.append(code);
      } else if (language.equals("toml")) {
        assertThat(examples).as("an example with %s", code).anyMatch(text -> text.contains(code));
      }
    }
    if (!statements.isEmpty()) {
      runJava(shell, PROGRAM.formatted(statements));
    }
    assertThat(runs).as("blocks run").isPositive();
  }

  private void runJava(Shell shell, String program) throws Exception {
    Files.writeString(folder.resolve("Program.java"), program);
    succeed(shell, "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC Program.java");
  }

  private static void succeed(Shell shell, String script) throws Exception {
    CommandRun run = shell.run(script);
    assertThat(run.status()).as("%s%n%s", script, run.err()).isZero();
  }

  /** Returns the text of each problem file copied. */
  private List<String> copyExamples() throws IOException {
    List<String> problems = new ArrayList<>();
    try (Stream<Path> files = Files.walk(CommandRun.ROOT.resolve("examples"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(CommandRun.ROOT.relativize(file).toString()));
        if (file.toString().endsWith(".toml")) {
          problems.add(Files.readString(file));
        }
      }
    }
    return problems;
  }
}
