package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.mortensen.internal.support.files.FileFailure;

/** A second pass over a file, for what only later rows can settle. A stream has none. */
@FunctionalInterface
interface Lookahead {
  Lookahead NONE = visitor -> false;

  /** Shows rows to the visitor for as long as it returns true, and says whether it could. */
  boolean survey(Predicate<Table> visitor);

  static Lookahead of(Path file, Dialect dialect, List<Wanted> wanted) {
    if (!Files.isRegularFile(file)) {
      return NONE;
    }
    return visitor -> {
      try (InputStream in = Files.newInputStream(file)) {
        Table table = Table.open(in, file.toString(), dialect, wanted);
        boolean more = true;
        while (more && table.advance()) {
          more = visitor.test(table);
        }
        return true;
      } catch (IOException e) {
        throw FileFailure.reading(file, e);
      }
    };
  }
}
