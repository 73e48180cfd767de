package org.mortensen.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mortensen.internal.cuda.Diagnosis.Finding;
import org.mortensen.internal.fit.Lapack;

/**
 * Whether the system's LAPACK is in use, and if not, whether installing one would help. netlib
 * reaches it through a JNI library of its own, and keeps no reason when that fails to load. So a
 * copy is loaded here, to hear the reason.
 */
final class DoctorLapack {
  private static final String PART = "native BLAS";
  private static final String NO_REMEDY = "Installing OpenBLAS would not help.";
  private static final Pattern GLIBC = Pattern.compile("GLIBC_([0-9.]*[0-9])");

  private DoctorLapack() {}

  static Finding probe() throws IOException {
    if (Lapack.isNative()) {
      return new Finding(PART, true, "the fit uses the system's LAPACK", "");
    }
    return whyNot(System.getProperty("os.name"), System.getProperty("os.arch"));
  }

  static Finding whyNot(String system, String processor) throws IOException {
    try (InputStream packed = Lapack.class.getResourceAsStream(binding(system, processor))) {
      return packed == null
          ? inJava("its LAPACK binding has no build for " + system + " on " + processor, NO_REMEDY)
          : whyNot(packed.readAllBytes());
    }
  }

  /** Returns the name of the resource that holds netlib's JNI library. */
  static String binding(String system, String processor) {
    return "/resources/native/" + system + "-" + processor + "/libnetliblapackjni.so";
  }

  static Finding whyNot(byte[] binding) {
    try {
      Path copy = Files.createTempFile("mortensen", ".so").toAbsolutePath();
      try {
        Files.write(copy, binding);
        if (!copy.toFile().setExecutable(true) || !Files.isExecutable(copy)) {
          throw new IOException(copy.getParent() + " is mounted noexec");
        }
        System.load(copy.toString());
        return inJava(
            "the system's LAPACK was not taken, although it loads", "Please report this.");
      } finally {
        Files.delete(copy);
      }
    } catch (IOException e) {
      return inJava(
          "its LAPACK binding cannot run from the temporary folder (" + e.getMessage() + ")",
          "Name another with MORTENSEN_JAVA_OPTS=-Djava.io.tmpdir=FOLDER.");
    } catch (UnsatisfiedLinkError e) {
      return refused(String.valueOf(e.getMessage()));
    }
  }

  private static Finding refused(String words) {
    Matcher glibc = GLIBC.matcher(words);
    if (glibc.find()) {
      return inJava(
          "its LAPACK binding needs glibc "
              + glibc.group(1)
              + ", which is newer than this system's",
          NO_REMEDY + " The container image has both.");
    }
    // The binding's JNI_OnLoad returns -1 when it cannot open liblapack.so.3.
    if (words.contains("JNI version")) {
      return inJava(
          "liblapack.so.3 was not found",
          "Install libblas.so.3 and liblapack.so.3, as with `apt install libopenblas0`.");
    }
    return inJava("its LAPACK binding could not be loaded (" + words + ")", NO_REMEDY);
  }

  private static Finding inJava(String reason, String remedy) {
    return new Finding(PART, false, "the fit runs in Java, because " + reason, remedy);
  }
}
