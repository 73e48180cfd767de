package org.mortensen.internal.record.csv;

/** Times of day that a logger writes as one number, such as 93015 or 93015250 for 9:30:15.25. */
public final class PackedTime {
  private PackedTime() {}

  /**
   * Returns the time since midnight, or NaN if the digits are no time of day.
   *
   * @param perSecond 1 for HMMSS and 1000 for HMMSSmmm; the result counts in the same unit
   */
  public static double unpack(double packed, int perSecond) {
    double minutes = Math.floor(packed / (100.0 * perSecond));
    double hour = Math.floor(minutes / 100);
    double minute = minutes - 100 * hour;
    double rest = packed - minutes * 100 * perSecond;
    boolean valid = packed >= 0 && hour < 24 && minute < 60 && rest < 60.0 * perSecond;
    return valid ? (hour * 60 + minute) * 60 * perSecond + rest : Double.NaN;
  }

  /** Returns the date format that reads such numbers. */
  public static String format(int perSecond) {
    return perSecond == 1 ? "Hmmss" : "HmmssSSS";
  }
}
