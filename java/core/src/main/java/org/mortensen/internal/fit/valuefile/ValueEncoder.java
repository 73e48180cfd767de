package org.mortensen.internal.fit.valuefile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.Piece;

/** Writes the body of a value file. */
record ValueEncoder(DataOutputStream out) {
  static final int FIXED_FRAME = 0;
  static final int MOVING_FRAME = 1;

  void write(ValueFile file) throws IOException {
    text(file.fingerprint());
    out.writeInt(file.states().size());
    for (String state : file.states()) {
      text(state);
    }
    out.writeInt(file.polynomial().pieces().size());
    for (Piece piece : file.polynomial().pieces()) {
      reals(piece.start(), piece.end());
      out.writeInt(piece.cross().index());
      out.writeInt(piece.gradientDetermined() ? 1 : 0);
      frame(piece.frame());
      series(piece.coefficients());
    }
  }

  private void frame(Frame frame) throws IOException {
    if (frame instanceof Frame.Moving moving) {
      out.writeInt(MOVING_FRAME);
      series(moving.path());
      series(moving.logHalfWidth());
    } else if (frame instanceof Frame.Fixed fixed) {
      out.writeInt(FIXED_FRAME);
      out.writeInt(fixed.times().length);
      for (int node = 0; node < fixed.times().length; node++) {
        reals(fixed.times()[node]);
        reals(fixed.sampled().get(node).centre());
        reals(fixed.sampled().get(node).halfWidth());
      }
    }
  }

  private void series(ChebyshevSeries series) throws IOException {
    out.writeInt(series.coefficients().length);
    for (double[] row : series.coefficients()) {
      reals(row);
    }
  }

  private void reals(double... values) throws IOException {
    byte[] bytes = new byte[values.length * Double.BYTES];
    ByteBuffer.wrap(bytes).asDoubleBuffer().put(values);
    out.write(bytes);
  }

  private void text(String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }
}
