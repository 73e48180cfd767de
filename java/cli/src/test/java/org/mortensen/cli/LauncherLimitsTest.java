package org.mortensen.cli;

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

/** What the launcher tells Java on a cluster's node, whose /proc and /sys are files made here. */
@DisabledOnOs(OS.WINDOWS)
class LauncherLimitsTest {
  /** Slurm sets the limits on the job and the step, and puts each task in a group below them. */
  private static final String JOB = "/system.slice/slurmstepd.scope/job_7";

  private static final String STEP = JOB + "/step_batch/user";
  private static final String TASK = STEP + "/task_0";

  @TempDir Path folder;

  @BeforeEach
  void makeANodeOf64GbAnd32Cores() throws IOException {
    String launcher = Files.readString(CommandRun.ROOT.resolve("java/cli/src/dist/bin/mortensen"));
    write("bin/mortensen", launcher.replaceAll("/(proc|sys)/", "./$1/"));
    write("lib/mortensen.jar", "");
    write("proc/meminfo", "MemTotal:       67108864 kB");
    write("proc/self/cgroup", "1:name=systemd:/elsewhere\n0::" + TASK);
    limit(TASK, "memory.max", "max");
    limit(TASK, "cpu.max", "max 100000");
    Shell.script(
        folder.resolve("jdk/bin/java"), "printf '%s\\n' \"$@\"; env | grep _OPTIONS= || :");
    Shell.script(folder.resolve("nproc"), "echo 32");
    Shell.script(folder.resolve("id"), "echo someone");
  }

  @Test
  void withoutLimitsJavaSizesItself() throws Exception {
    assertThat(options(""))
        .contains("-XX:MaxRAMPercentage=75", "-Xms640m")
        .noneMatch(option -> option.matches("-Xmx.*|.*ActiveProcessorCount.*|-Duser.home.*"));
  }

  @Test
  void theLeastLimitAboveTheTasksGroupCounts() throws Exception {
    limit(JOB, "memory.max", 4L << 30);
    limit(STEP, "memory.max", 8L << 30);
    limit(JOB, "cpu.max", "800000 100000");
    limit(STEP, "cpu.max", "250000 100000");
    assertThat(options("")).contains("-Xmx3072m", "-XX:ActiveProcessorCount=3");
    assertThat(options("MORTENSEN_JAVA_OPTS='-Xmx1g -XX:ActiveProcessorCount=5'"))
        .doesNotContain("-Xmx3072m", "-XX:ActiveProcessorCount=3");
  }

  @Test
  void aContainerSeesItsGroupAsTheRoot() throws Exception {
    write("proc/self/cgroup", "0::/");
    limit("", "memory.max", 160L << 20);
    assertThat(options("")).contains("-Xmx120m").noneMatch(option -> option.startsWith("-Xms"));
  }

  @Test
  void aSmallContainerUnderCgroupV1StartsWithASmallHeap() throws Exception {
    write("proc/self/cgroup", "4:memory:/");
    limit("/memory", "memory.limit_in_bytes", 512L << 20);
    assertThat(options("")).contains("-Xmx384m", "-Xms128m");
  }

  @Test
  void limitsBeyondTheNodeAreNone() throws Exception {
    limit(JOB, "memory.max", 128L << 30);
    limit(JOB, "cpu.max", "6400000 100000");
    assertThat(options("")).noneMatch(option -> option.matches("-Xmx.*|.*ActiveProcessor.*"));
  }

  @Test
  void slurmsOwnAccountOfTheMemoryCountsToo() throws Exception {
    assertThat(options("SLURM_MEM_PER_NODE=2000")).contains("-Xmx1500m");
    assertThat(options("SLURM_MEM_PER_CPU=1000 SLURM_CPUS_ON_NODE=4")).contains("-Xmx3000m");
    assertThat(options("SLURM_MEM_PER_NODE=0")).noneMatch(option -> option.startsWith("-Xmx"));
  }

  @Test
  void aUserWithoutAPasswdEntryHasAHomeOutsideTheWorkingFolder() throws Exception {
    Shell.script(folder.resolve("id"), "exit 1");
    assertThat(options("HOME='/a home'")).contains("-Duser.home=/a home");
    assertThat(options("HOME=")).contains("-Duser.home=/nonexistent");
    assertThat(options("MORTENSEN_JAVA_OPTS=-Duser.home=/mine"))
        .filteredOn(option -> option.startsWith("-Duser.home"))
        .containsExactly("-Duser.home=/mine");
  }

  @Test
  void emptyOptionVariablesDoNotReachJava() throws Exception {
    assertThat(options("JAVA_TOOL_OPTIONS= JDK_JAVA_OPTIONS= _JAVA_OPTIONS=-ea"))
        .filteredOn(line -> line.contains("_OPTIONS="))
        .containsExactly("_JAVA_OPTIONS=-ea");
  }

  private List<String> options(String variables) throws Exception {
    CommandRun run =
        new Shell(folder)
            .run("env -i PATH=\"$PATH\" JAVA_HOME=\"$PWD/jdk\" " + variables + " sh bin/mortensen");
    assertThat(run.err()).isEmpty();
    return run.out().lines().toList();
  }

  private void limit(String group, String file, Object value) throws IOException {
    write("sys/fs/cgroup" + group + "/" + file, value.toString());
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text + "\n");
  }
}
