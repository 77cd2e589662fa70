package org.tapeloop.lab.exercise;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts a recording down to what a person can take in: runs of data become one rung, and dull stretches a gap. */
final class Ladder {
    private static final int LEAD_IN = 6;

    /** Rungs that are kept on each side of a fault or a finding. */
    private static final int CONTEXT = 12;

    private static final int MAX_LANDMARKS = 16;

    private final List<Rung> rungs = new ArrayList<>();
    private @Nullable Rung runStart;
    private int runFrames;

    /** @param data it is an FCP_DATA frame that no fault touched */
    void add(Rung rung, boolean data) {
        if (data
                && runStart != null
                && runStart.kind() == rung.kind()
                && runStart.port().equals(rung.port())) {
            String text = runStart.text() + ", and " + runFrames++ + " more";
            rungs.set(
                    rungs.size() - 1,
                    new Rung(runStart.seconds(), rung.kind(), rung.port(), text, rung.fate(), runStart.packet()));
        } else {
            runStart = data ? rung : null;
            runFrames = 1;
            rungs.add(rung);
        }
    }

    /** @param unrecorded frames that the recording had no room for */
    List<Rung> rungs(int unrecorded) {
        List<Integer> landmarks = IntStream.range(0, rungs.size())
                .filter(at -> List.of(Rung.Kind.FAULT, Rung.Kind.MET, Rung.Kind.FAILED)
                        .contains(rungs.get(at).kind()))
                .limit(MAX_LANDMARKS)
                .boxed()
                .toList();
        int last = rungs.size() - 1;
        List<Rung> kept = new ArrayList<>();
        int skipped = 0;
        for (int at = Math.max(0, (landmarks.isEmpty() ? last : landmarks.get(0)) - LEAD_IN); at <= last; at++) {
            int here = at;
            if (last - at > CONTEXT && landmarks.stream().allMatch(mark -> Math.abs(mark - here) > CONTEXT)) {
                skipped++;
                continue;
            }
            if (skipped > 0) {
                kept.add(gap(
                        rungs.get(at - 1), skipped + " more " + (skipped == 1 ? "line" : "lines") + " in the capture"));
                skipped = 0;
            }
            kept.add(rungs.get(at));
        }
        if (unrecorded > 0) {
            kept.add(gap(rungs.get(last), "the capture was full, and left out " + unrecorded + " frames"));
        }
        return kept;
    }

    private static Rung gap(Rung before, String text) {
        return new Rung(before.seconds(), Rung.Kind.GAP, "", text, null, 0);
    }
}
