package org.tapeloop.lab.exercise;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.text.Plurals;

/** Makes the lines of a ladder diagram. A run of data frames becomes one line, and what is far from any fault or finding becomes a gap. */
final class Ladder {
    private static final int LEAD_IN = 6;

    /** Lines that are kept on each side of a fault or a finding. */
    private static final int CONTEXT = 12;

    private static final int MAX_LANDMARKS = 16;

    private final List<LadderLine> lines = new ArrayList<>();
    private @Nullable LadderLine runStart;
    private int runFrames;

    /** @param data it is an FCP_DATA frame that no fault touched */
    void add(LadderLine line, boolean data) {
        if (data
                && runStart != null
                && runStart.kind() == line.kind()
                && runStart.port().equals(line.port())) {
            String text = runStart.text() + ", and " + runFrames++ + " more";
            lines.set(
                    lines.size() - 1,
                    new LadderLine(runStart.seconds(), line.kind(), line.port(), text, line.fate(), runStart.packet()));
        } else {
            runStart = data ? line : null;
            runFrames = 1;
            lines.add(line);
        }
    }

    /** @param unrecorded frames that the recording had no room for */
    List<LadderLine> lines(int unrecorded) {
        List<Integer> landmarks = IntStream.range(0, lines.size())
                .filter(at -> List.of(LadderLine.Kind.FAULT, LadderLine.Kind.MET, LadderLine.Kind.FAILED)
                        .contains(lines.get(at).kind()))
                .limit(MAX_LANDMARKS)
                .boxed()
                .toList();
        int last = lines.size() - 1;
        List<LadderLine> kept = new ArrayList<>();
        int skipped = 0;
        for (int at = Math.max(0, (landmarks.isEmpty() ? last : landmarks.get(0)) - LEAD_IN); at <= last; at++) {
            int here = at;
            if (last - at > CONTEXT && landmarks.stream().allMatch(mark -> Math.abs(mark - here) > CONTEXT)) {
                skipped++;
                continue;
            }
            if (skipped > 0) {
                kept.add(gap(lines.get(at - 1), Plurals.count(skipped, "more line") + " in the capture"));
                skipped = 0;
            }
            kept.add(lines.get(at));
        }
        if (unrecorded > 0) {
            kept.add(gap(lines.get(last), "the capture was full, and left out " + unrecorded + " frames"));
        }
        return kept;
    }

    private static LadderLine gap(LadderLine before, String text) {
        return new LadderLine(before.seconds(), LadderLine.Kind.GAP, "", text, null, 0);
    }
}
