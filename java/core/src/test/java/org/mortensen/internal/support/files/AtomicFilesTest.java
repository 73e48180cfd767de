package org.mortensen.internal.support.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.run.BadInputException;

class AtomicFilesTest {
  @TempDir Path folder;

  @Test
  void aFailureInAnyFileOfASetLeavesAllAsTheyWere() throws IOException {
    Path first = Files.writeString(folder.resolve("first"), "old");
    try (AtomicFiles files = new AtomicFiles()) {
      files.stageText(first, out -> out.write("new"));
      assertThatThrownBy(
              () ->
                  files.stage(
                      folder.resolve("second"),
                      out -> {
                        out.write(new byte[100_000]);
                        throw new IOException("No space left on device");
                      }))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("second", "the disk is full");
    }
    assertThat(first).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("first");
  }

  @Test
  void foldersAreCreatedAndFilesReplaced() {
    Path file = folder.resolve("a/b/c.txt");
    AtomicFiles.writeString(file, "a longer text");
    AtomicFiles.writeString(file, "µ");
    assertThat(TextFiles.read(file, 10)).isEqualTo("µ\n");
    assertThat(folder.resolve("a/b").toFile().list()).containsExactly("c.txt");
  }

  @Test
  void aPathOfTheWrongKindIsNamed() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "kept");
    assertThatThrownBy(() -> AtomicFiles.writeString(folder, "")).hasMessageContaining("a folder");
    assertThatThrownBy(() -> AtomicFiles.writeString(file.resolve("below"), ""))
        .hasMessageContaining("is a file, where a folder is needed");
    assertThat(file).hasContent("kept");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aLinkIsWrittenThrough() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);
    AtomicFiles.writeString(link, "new");
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("new");
  }
}
