package org.tapeloop.changer.ibm3582;

import java.util.HashSet;
import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.smc.Microcode;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;

/** The last microcode image that a host sent. It is kept only to be read back. */
final class Firmware {
    private final TapeLibrary library;
    private final Set<Changer> toTell = new HashSet<>();
    private byte[] image;

    Firmware(TapeLibrary library) {
        this.library = library;
        image = Microcode.storedImage(library);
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
        toTell.addAll(library.changers());
    }
}
