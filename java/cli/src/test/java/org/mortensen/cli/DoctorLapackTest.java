package org.mortensen.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.cuda.Diagnosis.Finding;
import org.mortensen.internal.fit.Lapack;

/** The advice to install OpenBLAS is given only where it can help. */
class DoctorLapackTest {
  private static final String LIBRARY_PROPERTY = "dev.ludovic.netlib.lapack.nativeLib";

  @ParameterizedTest
  @CsvSource({"Mac OS X, aarch64", "Windows 11, amd64", "Linux, ppc64le"})
  void aPlatformWithoutABinding(String system, String processor) throws IOException {
    Finding finding = DoctorLapack.whyNot(system, processor);
    assertThat(finding.detail()).contains("no build for " + system);
    assertThat(finding.remedy()).contains("would not help");
  }

  /** The real loader refuses a binding that is made to ask for a glibc of the future. */
  @Test
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void aGlibcThatIsTooOld() throws IOException {
    String binding = new String(binding(), ISO_8859_1);
    assertThat(binding.contains("GLIBC_2.34")).isTrue();
    Finding finding =
        DoctorLapack.whyNot(binding.replace("GLIBC_2.34", "GLIBC_9.34").getBytes(ISO_8859_1));
    assertThat(finding.detail()).contains("needs glibc 9.34");
    assertThat(finding.remedy()).contains("would not help");
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void aMissingLapack() throws IOException {
    assumeTrue(Lapack.isNative() || !DoctorLapack.probe().detail().contains("glibc"));
    System.setProperty(LIBRARY_PROPERTY, "libabsent.so");
    try {
      assertThat(DoctorLapack.whyNot(binding()).remedy()).contains("apt install libopenblas0");
    } finally {
      System.clearProperty(LIBRARY_PROPERTY);
    }
  }

  private static byte[] binding() throws IOException {
    try (InputStream in =
        Lapack.class.getResourceAsStream(DoctorLapack.binding("Linux", "amd64"))) {
      return in.readAllBytes();
    }
  }
}
