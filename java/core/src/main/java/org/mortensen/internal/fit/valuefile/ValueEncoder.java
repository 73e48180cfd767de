package org.mortensen.internal.fit.valuefile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.fit.Terms;

/** Writes the body of a value file. */
record ValueEncoder(DataOutputStream out) {
  static final int FIXED_FRAME = 0;
  static final int MOVING_FRAME = 1;

  /** From version 2, in place of the index of a cross. */
  static final int LISTED_TERMS = -1;

  static final int TERMS_AS_BEFORE = -2;

  static boolean isCross(Piece piece) {
    return piece.terms() instanceof HyperbolicCross;
  }

  void write(ValueFile file) throws IOException {
    text(file.fingerprint());
    out.writeInt(file.states().size());
    for (String state : file.states()) {
      text(state);
    }
    out.writeInt(file.polynomial().pieces().size());
    @Nullable Terms before = null;
    for (Piece piece : file.polynomial().pieces()) {
      reals(piece.start(), piece.end());
      terms(piece.terms(), before);
      before = piece.terms();
      out.writeInt(piece.gradientDetermined() ? 1 : 0);
      frame(piece.frame());
      series(piece.coefficients(), !isCross(piece));
    }
  }

  private void terms(Terms terms, @Nullable Terms before) throws IOException {
    if (terms instanceof HyperbolicCross cross) {
      out.writeInt(cross.index());
    } else if (terms.equals(before)) {
      out.writeInt(TERMS_AS_BEFORE);
    } else {
      out.writeInt(LISTED_TERMS);
      out.writeInt(terms.size());
      for (int term = 0; term < terms.size(); term++) {
        out.writeInt(terms.factors(term));
        for (int factor = 0; factor < terms.factors(term); factor++) {
          out.writeInt(terms.coordinate(term, factor));
          out.writeInt(terms.degree(term, factor));
        }
      }
    }
  }

  private void frame(Frame frame) throws IOException {
    if (frame instanceof Frame.Moving moving) {
      out.writeInt(MOVING_FRAME);
      series(moving.path(), false);
      series(moving.logHalfWidth(), false);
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

  private void series(ChebyshevSeries series, boolean withLengths) throws IOException {
    out.writeInt(series.coefficients().length);
    for (double[] row : series.coefficients()) {
      if (withLengths) {
        out.writeInt(row.length);
      }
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
