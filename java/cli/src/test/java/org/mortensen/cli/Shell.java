package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs scripts in a folder where {@code mortensen} and {@code java} start the classes on test. */
record Shell(Path folder) {
  /** Writes an executable script. */
  static Path script(Path file, String body) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
    return file;
  }

  /** Returns a shell with a {@code ./mortensen} that needs no build. */
  static Shell withProgram(Path folder) throws IOException {
    script(
        folder.resolve("mortensen"),
        "exec java -XX:+UseSerialGC --add-exports=java.base/jdk.internal.module=ALL-UNNAMED"
            + " $MORTENSEN_JAVA_OPTS org.mortensen.cli.Main \"$@\"");
    return new Shell(folder);
  }

  ProcessBuilder process(String script) {
    ProcessBuilder builder = new ProcessBuilder("sh", "-ec", script).directory(folder.toFile());
    String jdk = Path.of(System.getProperty("java.home"), "bin").toString();
    String path = String.join(File.pathSeparator, folder.toString(), jdk, System.getenv("PATH"));
    builder.environment().put("PATH", path);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    return builder;
  }

  CommandRun run(String script) throws IOException, InterruptedException {
    Path out = Files.createTempFile(folder, ".out", "");
    Path err = Files.createTempFile(folder, ".err", "");
    Process process =
        process(script).redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("the end of " + script).isTrue();
      return new CommandRun(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
