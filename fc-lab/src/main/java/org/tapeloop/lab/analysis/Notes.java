package org.tapeloop.lab.analysis;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.tapeloop.text.Plurals;

/** What a capture lacks, or has too much of. None of it is a fault of the ports, so none of it is a finding. */
final class Notes {

    /** Each sentence takes a count, and the number of the first frame that it is about. */
    enum Note {
        UNREAD_REST("frame", "The file is damaged or cut short. Nothing behind frame %2$d has been read."),
        COPY(
                "frame",
                "The capture shows frames twice, as a mirror port does. Left out as copies: %s, from frame %d on."),
        CUT("frame", "The snap length has cut %s, from frame %d on. What was cut off is not judged."),
        UNREADABLE(
                "frame",
                "Too short to read, or of an unknown version: %s of Fibre Channel, FCoE or FIP, from frame %d on."),
        OFFLOADED(
                "frame",
                "A port has a bad CRC in every frame, which is how a capture shows a CRC that the adapter adds later. Taken as good: %s, from frame %d on."),
        NO_REQUEST("answer", "The capture lacks the command or request for %s, from frame %d on."),
        ONE_WAY(
                "command",
                "The capture has nothing from the target of %s, from frame %d on. It seems to show one direction only."),
        NO_DATA(
                "command",
                "The capture lacks some or all data frames of %s, from frame %d on. Their bytes are counted from FCP_DL and the residual."),
        MISSED_STATUS("command", "The capture lacks the status that the host confirmed for %s, from frame %d on."),
        IN_FLIGHT("command", "The capture ends with %s in flight, from frame %d on."),
        TIME_JUMP(
                "time",
                "The capture's clock goes back %s, first at frame %d. What was open or logged in is forgotten there."),
        OVER_LIMIT(
                "frame",
                "The capture has more ports, open exchanges or kinds of command than are followed. Not followed in full: %s, from frame %d on.");

        private final String noun;
        private final String sentence;

        Note(String noun, String sentence) {
            this.noun = noun;
            this.sentence = sentence;
        }
    }

    private static final class Tally {
        long count;
        long firstFrame = Long.MAX_VALUE;
    }

    private final Map<Note, Tally> tallies = new EnumMap<>(Note.class);

    void add(Note note, long frame) {
        Tally tally = tallies.computeIfAbsent(note, key -> new Tally());
        tally.count++;
        tally.firstFrame = Math.min(tally.firstFrame, frame);
    }

    long count(Note note) {
        Tally tally = tallies.get(note);
        return tally == null ? 0 : tally.count;
    }

    List<String> sentences() {
        List<String> sentences = new ArrayList<>();
        tallies.forEach((note, tally) -> sentences.add(
                String.format(Locale.ROOT, note.sentence, Plurals.count(tally.count, note.noun), tally.firstFrame)));
        return sentences;
    }
}
