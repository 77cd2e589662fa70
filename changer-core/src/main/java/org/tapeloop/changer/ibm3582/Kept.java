package org.tapeloop.changer.ibm3582;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.Changer;

/** A text in a changer's non-volatile memory, which follows its changes without holding anything up. */
final class Kept {
    private static final Logger LOG = LoggerFactory.getLogger(Kept.class);

    private final Changer changer;
    private final String key;
    private String text;
    private boolean writing;
    private boolean stale;

    /** Reads what was stored, so it may block. */
    Kept(Changer changer, String key) {
        this.changer = changer;
        this.key = key;
        text = changer.memory()
                .load(key)
                .map(bytes -> new String(bytes, StandardCharsets.UTF_8))
                .orElse("");
    }

    String get() {
        return text;
    }

    void set(String changed) {
        stale |= !changed.equals(text);
        text = changed;
        write();
    }

    /** Adds a line, and drops the oldest beyond {@code most}. */
    void append(String line, int most) {
        List<String> lines = (text + line).lines().toList();
        set(String.join("\n", lines.subList(Math.max(0, lines.size() - most), lines.size())) + "\n");
    }

    /** One write at a time, so that a burst of changes queues nothing. */
    private void write() {
        if (writing || !stale) {
            return;
        }
        writing = true;
        stale = false;
        changer.memory()
                .store(
                        key,
                        text.getBytes(StandardCharsets.UTF_8),
                        () -> {
                            writing = false;
                            write();
                        },
                        e -> {
                            LOG.error(
                                    "{}: {} could not be stored; the next change tries again: {}",
                                    changer.name(),
                                    key,
                                    e.toString());
                            writing = false;
                            stale = true;
                        });
    }
}
