package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.cuda.qr.QrKernels;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.cuda.vendor.Nvrtc;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemFile;

/** The real NVRTC on every example. It writes the table of docs/cuda.md to the build folder. */
@OnGpu
class CompilerReportTest {
  private static final Path EXAMPLES = Case.ROOT.resolve("examples");
  private static final List<Architecture> ARCHITECTURES =
      List.of(
          new Architecture(70, 96, 0), new Architecture(80, 164, 1), new Architecture(90, 228, 1));
  private static final Pattern KERNEL =
      Pattern.compile(
          "(?s)entry function '(\\w+)'.*?(\\d+) bytes spill stores.*?Used (\\d+) registers");

  /** Several examples share a model. */
  private static final Map<String, List<Usage>> COMPILED = new ConcurrentHashMap<>();

  /** A multiprocessor's shared memory, and what the system keeps of it for each block, in KB. */
  private record Architecture(int capability, int shared, int reserved) {
    int blockLimit() {
      return (shared - reserved) * 1024;
    }

    /** All three have 2048 threads, 32 blocks, and four files of 16,384 registers. */
    double occupancy(int threads, int registers, int sharedBytes) {
      int warps = 4 * (16_384 / (32 * ((registers + 7) / 8 * 8)));
      int byShared = shared * 1024 / Math.max(1, sharedBytes + reserved * 1024);
      int blocks = Math.min(Math.min(32, byShared), Math.min(warps * 32, 2048) / threads);
      return blocks * threads / 2048.0;
    }
  }

  private record Usage(String kernel, int spillBytes, int registers) {}

  @Test
  void compilesEveryExample() throws IOException {
    try (Stream<Path> files = Files.walk(EXAMPLES)) {
      List<Path> problems = files.filter(file -> file.toString().endsWith(".toml")).toList();
      assertThat(problems).hasSizeGreaterThanOrEqualTo(9);
      for (Path file : problems) {
        Model model = ProblemFile.load(file, List.of()).model();
        for (Architecture architecture : ARCHITECTURES) {
          String source = ModelKernel.of(model, architecture.blockLimit()).source();
          assertThat(compile(source, architecture)).as("%s", file).hasSize(1);
        }
      }
    }
  }

  @Test
  void reportsEachKernelAndFindsNoSpillsAtTwoAndFortyStates() throws IOException {
    List<String> rows = new ArrayList<>();
    List<Usage> mustNotSpill = new ArrayList<>();
    for (Model model : List.of(example("duffing"), flock(10), flock(25))) {
      for (Architecture architecture : ARCHITECTURES) {
        ModelKernel code = ModelKernel.of(model, architecture.blockLimit());
        Usage usage = compile(code.source(), architecture).get(0);
        String n = Integer.toString(model.states());
        rows.add(row(usage, n, architecture, code.shape().threads(), code.shape().sharedBytes()));
        if (model.states() <= 40) {
          mustNotSpill.add(usage);
        }
      }
    }
    List<String> factorisations = new ArrayList<>();
    for (Architecture architecture : ARCHITECTURES) {
      for (Usage usage : compile(QrKernels.SOURCE, architecture)) {
        int shared = usage.kernel().equals("factor_panel") ? QrKernels.PANEL_SHARED_BYTES : 0;
        factorisations.add(row(usage, "any", architecture, QrKernels.THREADS, shared));
        mustNotSpill.add(usage);
      }
    }
    factorisations.stream().sorted().forEach(rows::add);
    Path target = Files.createDirectories(Case.ROOT.resolve("cuda-tests/target"));
    Files.write(target.resolve("kernel-report.md"), rows);
    assertThat(mustNotSpill).hasSize(18).allMatch(usage -> usage.spillBytes() == 0);
  }

  private static Model flock(int agents) {
    return example("cucker-smale", "parameters.N=" + agents);
  }

  private static Model example(String name, String... overrides) {
    return ProblemFile.load(EXAMPLES.resolve(name + ".toml"), List.of(overrides)).model();
  }

  private static List<Usage> compile(String source, Architecture architecture) {
    return COMPILED.computeIfAbsent(
        architecture + source,
        key -> {
          Nvrtc.Compiled compiled = Nvrtc.compile(source, architecture.capability());
          assertThat(compiled.image()).startsWith(0x7f, 'E', 'L', 'F');
          return KERNEL
              .matcher(compiled.report())
              .results()
              .map(CompilerReportTest::usage)
              .toList();
        });
  }

  private static Usage usage(MatchResult match) {
    return new Usage(
        match.group(1), Integer.parseInt(match.group(2)), Integer.parseInt(match.group(3)));
  }

  private static String row(Usage usage, String n, Architecture on, int threads, int sharedBytes) {
    return "| `%s` | %s | sm_%d | %d | %d | %d | %d | %d%% |"
        .formatted(
            usage.kernel(),
            n,
            on.capability(),
            threads,
            usage.registers(),
            usage.spillBytes(),
            sharedBytes,
            Math.round(100 * on.occupancy(threads, usage.registers(), sharedBytes)));
  }
}
