package org.mortensen.internal.fit.valuefile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.internal.fit.SyntheticValue;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.run.BadInputException;

/**
 * version-1.mvf holds fits of {@link #VALUE} with cross 4: in the fixed frame on [0, 1], and in the
 * moving frame on [1, 2]. Every later release must open it, so never write it again.
 */
class ValueFileTest {
  private static final SyntheticValue VALUE = new SyntheticValue(2, 0.2, 0);
  private static final int VERSION_AT = 16;

  @TempDir Path folder;
  private byte[] fixture;

  @BeforeEach
  void loadFixture() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("version-1.mvf")) {
      fixture = in.readAllBytes();
    }
  }

  private ValueFile read(byte[] bytes) throws IOException {
    return ValueFile.read(Files.write(folder.resolve("value.mvf"), bytes));
  }

  private static byte[] resealed(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes, 0, bytes.length - 4);
    return ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) checksum.getValue()).array();
  }

  @Test
  void opensTheFirstVersion() throws IOException {
    ValueFile file = read(fixture);
    ValuePolynomial polynomial = file.polynomial();
    assertThat(file.states()).containsExactly("x[1]", "θ");
    assertThat(file.fingerprint()).isEqualTo("0123abcd");
    assertThat(polynomial.gradientDetermined()).isTrue();
    for (double time : List.of(0.3, 1.6)) {
      assertThat(VALUE.error(polynomial.piece(time), time)).isLessThan(1e-8);
      assertThat(polynomial.contains(time, VALUE.point(time, new double[] {0.9, -0.9}))).isTrue();
      assertThat(polynomial.contains(time, VALUE.point(time, new double[] {0, 1.5}))).isFalse();
    }
  }

  /** The file was put together from the manual's tables. Its box is the square around (1, 0). */
  @Test
  void opensTheSecondVersionAndRefusesNonsenseInIt() throws IOException {
    byte[] bytes;
    try (InputStream in = getClass().getResourceAsStream("version-2.mvf")) {
      bytes = in.readAllBytes();
    }
    ValueFile file = read(bytes);
    double[] point = {1.5, 0.5};
    // The terms are 1, T_1(x) T_2(y) = -1/4 and T_3(y) = -1.
    assertThat(file.polynomial().at(0.75).value(point)).isEqualTo(3 - 4.5 / 4 - 3);
    assertThat(file.polynomial().at(1.2).value(point)).isEqualTo(5 - 7.0 / 4 - 3);
    ByteArrayOutputStream again = new ByteArrayOutputStream();
    file.writeTo(again);
    assertThat(again.toByteArray()).isEqualTo(bytes);
    for (int at = VERSION_AT; at < bytes.length - 4; at++) {
      for (byte value : new byte[] {0, 2, 0x7f, -1}) {
        byte[] altered = bytes.clone();
        altered[at] = value;
        Throwable failure =
            catchThrowable(() -> read(resealed(altered)).polynomial().at(0.5).jet(point));
        if (failure != null) {
          assertThat(failure).isInstanceOf(BadInputException.class);
        }
      }
    }
  }

  @Test
  void writesWhatItRead() throws IOException {
    Path copy = folder.resolve("new folder").resolve("copy.mvf");
    read(fixture).write(copy);
    ByteArrayOutputStream again = new ByteArrayOutputStream();
    ValueFile.read(copy).writeTo(again);
    assertThat(again.toByteArray()).isEqualTo(fixture);
  }

  @Test
  void noticesEveryTruncationAndAlteration() {
    for (int at = 0; at < fixture.length; at += at < 40 ? 1 : 29) {
      byte[] altered = fixture.clone();
      altered[at] ^= 0x10;
      for (byte[] bytes : List.of(altered, Arrays.copyOf(fixture, at))) {
        assertThatThrownBy(() -> read(bytes))
            .isInstanceOf(BadInputException.class)
            .hasMessageContainingAll(
                "value.mvf", at < VERSION_AT ? "not a stored value function" : "damaged");
      }
    }
  }

  @Test
  void nonsenseUnderAGoodChecksumIsReadOrRefusedInWords() {
    int refused = 0;
    for (int at = VERSION_AT; at < 200; at++) {
      for (byte value : new byte[] {0, 0x7f, -1}) {
        byte[] altered = fixture.clone();
        altered[at] = value;
        Throwable failure = catchThrowable(() -> read(resealed(altered)));
        if (failure != null) {
          assertThat(failure).isInstanceOf(BadInputException.class);
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(50);
  }

  @Test
  void tellsALaterVersionFromDamage() {
    byte[] later = resealed(ByteBuffer.wrap(fixture).putInt(VERSION_AT, 3).array());
    assertThatThrownBy(() -> read(later))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("version 3", "Update");
  }

  @Test
  void namesAMissingFileOrAFolder() {
    assertThatThrownBy(() -> ValueFile.read(folder.resolve("absent.mvf")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("absent.mvf", "no such file");
    assertThatThrownBy(() -> ValueFile.read(folder)).isInstanceOf(BadInputException.class);
  }
}
