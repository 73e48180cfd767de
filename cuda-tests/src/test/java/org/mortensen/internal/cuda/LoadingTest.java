package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.Library;
import org.mortensen.internal.cuda.vendor.Nvrtc;

/**
 * How the libraries are found and loaded. A process loads each once, so every case has its own,
 * with no more than the stand-in driver on its LD_LIBRARY_PATH.
 */
@OnStandIn
class LoadingTest {
  private static final String SETUP =
      """
      mkdir driver cache temp
      ln -s "$STAND_IN/libcuda.so.1" driver
      export LD_LIBRARY_PATH=$PWD/driver XDG_CACHE_HOME=$PWD/cache
      nvrtc() { mkdir -p "$1"; ln -s "$NVRTC"/libnvrtc* "$1"; }
      cublas() { mkdir -p "$1"; ln -s "$STAND_IN/libcublas.so.12" "$1"; }
      wheels() { nvrtc "$1/nvidia/cuda_nvrtc/lib"; cublas "$1/nvidia/cublas/lib"; }
      toolkit() { nvrtc "$1"; cublas "$1"; }
      noexec() { mount -t tmpfs -o noexec tmpfs "$1"; }
      probe() { "$JAVA" -XX:TieredStopAtLevel=1 -Djava.io.tmpdir="$PWD/temp" "$@" "$PROBE"; }
      """;

  /** Mounts made under this are seen by no other process, and go when it ends. */
  private static final String OWN_MOUNTS = "unshare --map-root-user --mount";

  @TempDir Path folder;

  @Test
  void findsTheWheelsOfThePythonOnThePath() throws Exception {
    String printed =
        run(
            """
            python3 -m venv --without-pip 'an env'
            PATH="$PWD/an env/bin:$PATH"
            wheels "$(python3 -c 'import site; print(site.getsitepackages()[0])')"
            probe
            """);
    assertThat(printed)
        .containsPattern("NVRTC loaded .*/an env/.*/nvidia/cuda_nvrtc/lib")
        .containsPattern("CUBLAS loaded .*/an env/.*/nvidia/cublas/lib")
        .contains("compiled");
  }

  @Test
  void findsTheWheelsBesideItselfWithoutAnyPython() throws Exception {
    Path classes =
        Path.of(Library.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String printed =
        run(
            """
            wheels site-packages
            mkdir site-packages/mortensen
            cp -R '%s' site-packages/mortensen/cuda
            PATH= CLASSPATH=$PWD/site-packages/mortensen/cuda:$CLASSPATH probe
            """
                .formatted(classes));
    assertThat(printed).containsPattern("NVRTC loaded .*/site-packages/").contains("compiled");
  }

  @ParameterizedTest
  @CsvSource({
    "lib64, CUDA_HOME=$PWD/kit",
    "lib64, CUDA_PATH=$PWD/kit",
    "lib, CONDA_PREFIX=$PWD/kit",
    "lib64, PATH=$PWD/kit/bin"
  })
  void findsAToolkit(String libraries, String variable) throws Exception {
    String printed =
        run(
            "toolkit kit/%s; mkdir kit/bin; ln -s /bin/true kit/bin/nvcc; PATH=; %s probe"
                .formatted(libraries, variable));
    assertThat(printed)
        .containsPattern("NVRTC loaded .*/kit/")
        .containsPattern("CUBLAS loaded .*/kit/")
        .contains("compiled");
  }

  @Test
  void theLoadersPathPrevails() throws Exception {
    assertThat(run("toolkit driver; toolkit kit/lib64; CUDA_HOME=$PWD/kit probe"))
        .contains("NVRTC loaded by the system", "CUBLAS loaded by the system", "compiled");
  }

  @Test
  void aDamagedCopyIsPassedOver() throws Exception {
    String printed =
        run(
            """
            mkdir -p broken/lib64; : >broken/lib64/libnvrtc.so.12; toolkit kit/lib64
            CUDA_PATH=$PWD/broken CUDA_HOME=$PWD/kit probe
            """);
    assertThat(printed).containsPattern("NVRTC loaded .*/kit/").contains("compiled");
  }

  @Test
  void aNoexecCacheGivesWayToTheTemporaryFolder() throws Exception {
    assertThat(runWithOwnMounts("toolkit driver; noexec cache; probe"))
        .contains("DRIVER loaded", "CUBLAS loaded", "compiled");
    assertThat(folder.resolve("temp")).isEmptyDirectory();
  }

  /** Only an absent driver is passed over in silence, and only it calls for an installation. */
  @Test
  void withNoFolderToRunFromTheDriverHasFailedAndIsNotAbsent() throws Exception {
    assertThat(runWithOwnMounts("noexec cache; noexec temp; probe"))
        .containsPattern("DRIVER FAILED .*/temp is mounted noexec.* Set XDG_CACHE_HOME")
        .doesNotContain("Install");
  }

  @Test
  void aUserWithoutAPasswdEntryHasTheCacheUnderHome() throws Exception {
    assertThat(run("unset XDG_CACHE_HOME; HOME=$PWD/home probe '-Duser.home=?'"))
        .contains("DRIVER loaded");
    assertThat(folder.resolve("home/.cache/mortensen/jcuda")).isNotEmptyDirectory();
    assertThat(folder.resolve("?")).doesNotExist();
  }

  private String runWithOwnMounts(String script) throws Exception {
    assumeTrue(start(OWN_MOUNTS + " true").waitFor() == 0, "this user may make a namespace");
    return run(OWN_MOUNTS, script);
  }

  private String run(String script) throws Exception {
    return run("", script);
  }

  private String run(String wrapper, String script) throws Exception {
    Files.writeString(folder.resolve("script"), SETUP + script);
    Process process = start("exec " + wrapper + " sh -e script");
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
      String printed = Files.readString(folder.resolve("printed"));
      assertThat(process.exitValue()).as(printed).isZero();
      return printed;
    } finally {
      process.destroyForcibly();
    }
  }

  private Process start(String command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("sh", "-c", command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("printed").toFile());
    var environment = builder.environment();
    environment.clear();
    environment.put("PATH", System.getenv("PATH"));
    environment.put("JAVA", Path.of(System.getProperty("java.home"), "bin/java").toString());
    environment.put("CLASSPATH", System.getProperty("java.class.path"));
    environment.put("PROBE", Probe.class.getName());
    environment.put("STAND_IN", System.getProperty("mortensen.standIn"));
    environment.put("NVRTC", System.getProperty("mortensen.nvrtc"));
    return builder.start();
  }

  /** Prints what became of each library. NVRTC needs its companion only when it compiles. */
  static final class Probe {
    private Probe() {}

    public static void main(String[] arguments) {
      for (Library library : Library.values()) {
        try {
          library.load();
          String where = library.foundIn().map(File::getPath).orElse("by the system");
          System.out.println(library + " loaded " + where);
          if (library == Library.NVRTC) {
            int bytes = Nvrtc.compile("__global__ void nothing() {}", 80).image().length;
            System.out.println("compiled " + bytes + " bytes");
          }
        } catch (DeviceException e) {
          System.out.println(library + " " + e.kind() + " " + e.reason() + " " + library.remedy());
        }
      }
    }
  }
}
