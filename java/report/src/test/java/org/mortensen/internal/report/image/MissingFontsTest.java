package org.mortensen.internal.report.image;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.internal.report.ChildJvm;
import org.mortensen.run.BadInputException;

class MissingFontsTest {
  /** Java on Linux finds its fonts through fontconfig, which here is given no folder of fonts. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void saysWhatToInstall(@TempDir Path home) throws IOException {
    Path configuration = Files.writeString(home.resolve("fonts.conf"), "<fontconfig/>");
    String printed =
        ChildJvm.run(
            ChecksFonts.class,
            Map.of("FONTCONFIG_FILE", configuration.toString()),
            "-Duser.home=" + home);
    assertThat(printed).contains("finds no fonts", "fontconfig").doesNotContain("\tat ");
  }

  static final class ChecksFonts {
    public static void main(String[] arguments) {
      try {
        Images.requireFonts();
      } catch (BadInputException e) {
        System.out.println(e.getMessage());
      }
    }

    private ChecksFonts() {}
  }
}
