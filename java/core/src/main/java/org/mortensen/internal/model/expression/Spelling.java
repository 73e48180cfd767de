package org.mortensen.internal.model.expression;

import java.util.Collection;
import java.util.Locale;

/** Suggestions for misspelt names. */
public final class Spelling {
  private static final int LONGEST = 100;

  private Spelling() {}

  /** Returns a sentence with the nearest known name, or else the fallback. */
  public static String suggest(String word, Collection<String> known, String fallback) {
    String best = null;
    int least = word.length() > LONGEST ? 0 : Math.min(word.length(), 2 + word.length() / 4);
    for (String name : known) {
      if (Math.abs(name.length() - word.length()) < least) {
        int distance = distance(word.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
        if (distance < least) {
          least = distance;
          best = name;
        }
      }
    }
    return best == null ? fallback : "Did you mean '" + best + "'?";
  }

  /** Counts the insertions, deletions, substitutions and swaps that turn a into b. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int best = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        best = Math.min(best, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        boolean swapped =
            i > 1
                && j > 1
                && a.charAt(i - 1) == b.charAt(j - 2)
                && a.charAt(i - 2) == b.charAt(j - 1);
        edits[i][j] = swapped ? Math.min(best, edits[i - 2][j - 2] + 1) : best;
      }
    }
    return edits[a.length()][b.length()];
  }
}
