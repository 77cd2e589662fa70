package org.tapeloop.changer.ibm3582;

import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.SavedState;

/** The last microcode image that a host sent. It is kept only to be read back. */
final class Firmware {
    private static final Logger LOG = LoggerFactory.getLogger(Firmware.class);
    private static final String SAVED = "microcode.v1";

    private final TapeLibrary library;
    private final SavedState memory;
    private final Set<Changer> toTell = new HashSet<>();
    private byte[] image;

    Firmware(TapeLibrary library) {
        this.library = library;
        memory = library.changers().get(0).memory();
        image = memory.load(SAVED).orElse(new byte[0]);
        // The manual makes no exception for the sender: after the restart, every host hears of the update.
        library.changers()
                .forEach(changer -> changer.unit().onReset(kind -> {
                    if (toTell.remove(changer)) {
                        changer.unit().raise(Sense.unitAttention(Asc.MICROCODE_HAS_BEEN_CHANGED));
                    }
                }));
    }

    byte[] image() {
        return image;
    }

    void replace(byte[] sent) {
        image = sent;
        memory.store(
                SAVED, sent, () -> {}, e -> LOG.error("The microcode image could not be stored: {}", e.toString()));
        toTell.addAll(library.changers());
    }
}
