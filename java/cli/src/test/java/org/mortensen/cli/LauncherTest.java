package org.mortensen.cli;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs both Unix launchers, with scripts in the place of Maven and Java. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  private static final String SETUP =
      """
      export JAVA_HOME="$PWD/a jdk" BUILDS="$PWD/builds"
      unset MORTENSEN_JAVA_OPTS OPENBLAS_NUM_THREADS JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS
      m="$PWD/a checkout/mortensen"
      """;
  private static final String MAVEN =
      """
      echo build >>"$BUILDS"
      echo chatter
      ! grep -rq broken java/core || exit 1
      sleep "${BUILD_SECONDS:-0}"
      home=java/cli/target/mortensen-1/mortensen-1
      mkdir -p $home/lib
      cp -R java/cli/src/dist/bin $home
      : >$home/lib/mortensen.jar
      """;
  private static final String JAVA =
      """
      [ "$1" != -version ] || echo "openjdk version \\"${VERSION:-17.0.1}\\"" >&2
      printf '%s\\n' "pid $$" "blas $OPENBLAS_NUM_THREADS" "$@"
      """;

  @TempDir Path folder;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    Path checkout = folder.resolve("a checkout");
    for (String script : List.of("mortensen", "java/cli/src/dist/bin/mortensen")) {
      Files.createDirectories(checkout.resolve(script).getParent());
      Files.copy(CommandRun.ROOT.resolve(script), checkout.resolve(script), COPY_ATTRIBUTES);
    }
    source = Files.createDirectories(checkout.resolve("java/core/src/main")).resolve("A.java");
    Files.writeString(source, "first");
    Shell.script(folder.resolve("mvn"), MAVEN);
    Shell.script(folder.resolve("a jdk/bin/java"), JAVA);
  }

  @Test
  void becomesTheJvmThroughLinksAndPassesArgumentsAsTheyAre() throws Exception {
    CommandRun run =
        run(
            """
            mkdir links; ln -s "../a checkout/mortensen" links/one; ln -s links/one two
            echo "pid $$"; exec ./two 'a b' '*' ''
            """);
    List<String> lines = run.out().lines().toList();
    assertThat(lines.get(1)).isEqualTo(lines.get(0));
    assertThat(lines).contains("blas 1").doesNotContain("chatter").endsWith("a b", "*", "");
  }

  @Test
  void buildsOnlyWhenASourceChangesOrGoes() throws Exception {
    run("\"$m\"");
    assertThat(run("\"$m\"").err()).isEmpty();
    assertThat(builds()).isEqualTo(1);
    var time = Files.getLastModifiedTime(source);
    Files.setLastModifiedTime(Files.writeString(source, "other"), time);
    run("\"$m\"");
    Files.delete(source);
    assertThat(run("\"$m\"").status()).isZero();
    assertThat(builds()).isEqualTo(3);
    assertThat(folder.resolve("a checkout/target/launcher").toFile().list()).hasSize(2);
  }

  @Test
  void launchersThatStartTogetherShareOneBuild() throws Exception {
    CommandRun run = run("for i in 1 2 3; do BUILD_SECONDS=0.5 \"$m\" ran & done; wait");
    assertThat(run.out().lines().filter("ran"::equals)).hasSize(3);
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void takesOverTheLockOfALauncherThatWasKilled() throws Exception {
    CommandRun run =
        run(
            """
            lock="a checkout/target/launcher/lock"; mkdir -p "$lock"
            sh -c 'echo "$$ $(uname -n)"' >"$lock/owner"; "$m" ran
            """);
    assertThat(run.out()).endsWith("ran\n");
  }

  @Test
  void aFailedBuildIsShownAndNoOlderBuildRuns() throws Exception {
    run("\"$m\"");
    Files.writeString(source, "broken");
    CommandRun run = run("\"$m\"");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("chatter", "the build failed");
  }

  @Test
  void theUsersJavaOptionsReplaceThoseTheyConflictWith() throws Exception {
    assertThat(run("\"$m\"").out()).contains("UseSerialGC", "-Xms");
    assertThat(run("MORTENSEN_JAVA_OPTS='-Xmx64m -XX:+UseG1GC' \"$m\"").out())
        .contains("-Xmx64m\n-XX:+UseG1GC\n")
        .doesNotContain("UseSerialGC", "-Xms");
  }

  @Test
  void namesAJavaThatIsMissingOrTooOld() throws Exception {
    assertThat(run("VERSION=1.8.0 \"$m\"").err()).contains("too old");
    assertThat(run("JAVA_HOME=nowhere \"$m\"").err()).contains("JAVA_HOME is nowhere");
  }

  private CommandRun run(String script) throws Exception {
    return new Shell(folder).run(SETUP + script);
  }

  private int builds() throws IOException {
    return Files.readAllLines(folder.resolve("builds")).size();
  }
}
