package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.cuda.Diagnosis.Finding;
import org.mortensen.internal.support.execution.Execution;

@OnGpu
class DoctorTest {
  @Test
  void findsEveryPart() {
    assertThat(Diagnosis.probe(List.of(), Execution.silent()))
        .allMatch(Finding::works)
        .map(Finding::part)
        .containsExactly("driver", "GPUs", "NVRTC", "cuBLAS", "cuda");
  }

  @Test
  void namesThePartThatIsMissing() {
    assertThat(Diagnosis.probe(List.of(99), Execution.silent()))
        .filteredOn(finding -> !finding.works())
        .map(Finding::part)
        .containsExactly("GPUs", "cuda");
  }

  @Test
  void theBenchmarkFindsAgreement() {
    assertThat(new Benchmark(List.of(), Execution.silent()).run(1, true))
        .hasSize(4)
        .allMatch(row -> row.difference().orElseThrow() <= Benchmark.AGREEMENT);
  }
}
