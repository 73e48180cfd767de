package org.mortensen.internal.record.csv;

import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Horizon;

/** All that a problem says about its data file. */
public record DataLayout(
    Channels channels, Clock clock, Horizon horizon, Dialect dialect, Arrangement arrangement) {}
