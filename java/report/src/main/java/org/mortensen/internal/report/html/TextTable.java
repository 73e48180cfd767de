package org.mortensen.internal.report.html;

import java.util.List;

/** A table of plain text, whose first column names its rows. */
public record TextTable(
    String title, String caption, List<String> header, List<List<String>> rows) {}
