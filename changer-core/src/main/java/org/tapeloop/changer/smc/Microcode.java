package org.tapeloop.changer.smc;

import io.netty.buffer.ByteBufUtil;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.runtime.Timer;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.scsi.unit.SavedState;

/**
 * A microcode download: it goes through the states that a host can see, and ends in a restart of every changer of the
 * frame. The image is never read: its format is not published, and nothing that a host sends is ever run.
 */
public final class Microcode {
    private static final Logger LOG = LoggerFactory.getLogger(Microcode.class);
    private static final Duration END_OF_IMAGE = Duration.ofSeconds(5);
    private static final int WRITE_BUFFER = 0x3B;

    /** The last image, as the host sent it. */
    private static final String SAVED_IMAGE = "microcode.v1";

    /** What the CDB says of a piece. */
    public enum Piece {
        MORE_FOLLOW,
        LAST,
        /** The real library finds the end in the image. We take a piece shorter than the first, or a pause of 5 s, for it. */
        UNMARKED
    }

    private record Download(Nexus sender, int firstPiece, long received) {}

    private final Changer changer;
    private final Timer pause;
    private @Nullable Download active;
    private final ByteArrayOutputStream pieces = new ByteArrayOutputStream();
    private @Nullable Consumer<byte[]> keeper;

    /** {@code isPiece} says whether a WRITE BUFFER is meant for the microcode. */
    public Microcode(Changer changer, Predicate<Cdb> isPiece) {
        this.changer = changer;
        pause = new Timer(changer.library().setup().scheduler());
        changer.unit().onReset(kind -> abandon());
        // A refused piece shows that the image is not whole. Some are refused before any handler sees them.
        changer.unit().addListener((command, status, sense) -> {
            if (status != Status.GOOD
                    && received(command.nexus()) > 0
                    && command.cdb().u8(0) == WRITE_BUFFER
                    && isPiece.test(command.cdb())) {
                pause.stop();
            }
        });
    }

    /** Stores each whole image and then hands it to the model, just before the restart. The model must bound its length. */
    public Microcode keep(Consumer<byte[]> sink) {
        keeper = sink;
        return this;
    }

    /** The last image that was stored, or no bytes. Ask while the library is being built. */
    public static byte[] storedImage(TapeLibrary library) {
        return memoryOf(library).load(SAVED_IMAGE).orElse(new byte[0]);
    }

    /** The bytes of the download that this initiator has under way; 0 if it has none. */
    public long received(Nexus sender) {
        return active != null && active.sender.equals(sender) ? active.received : 0;
    }

    /** Ends the download that is under way, whoever's it is, without a restart. */
    public void abandon() {
        active = null;
        pause.stop();
    }

    /**
     * Takes a piece and ends the command.
     *
     * @param first whether it begins a download, in place of any that is under way
     */
    public void receive(Command command, int length, boolean first, Piece piece) {
        Download earlier = first || active == null ? new Download(command.nexus(), length, 0) : active;
        active = first ? null : active;
        pause.stop();
        command.receive(length, image -> {
            if (earlier.received == 0) {
                pieces.reset();
            }
            if (keeper != null) {
                pieces.writeBytes(ByteBufUtil.getBytes(image));
            }
            active = new Download(command.nexus(), earlier.firstPiece, earlier.received + length);
            if (piece == Piece.LAST || (piece == Piece.UNMARKED && length < earlier.firstPiece)) {
                store(
                        () -> command.resume(() -> {
                            command.good();
                            activate(command);
                        }),
                        () -> command.fail(Sense.INTERNAL_FAILURE));
            } else {
                command.good();
                if (piece == Piece.UNMARKED) {
                    pause.start(END_OF_IMAGE, () -> store(() -> activate(command), () -> {}));
                }
            }
        });
    }

    private void store(Runnable then, Runnable onFailure) {
        Consumer<byte[]> sink = keeper;
        if (sink == null) {
            then.run();
            return;
        }
        byte[] whole = pieces.toByteArray();
        memoryOf(changer.library())
                .store(
                        SAVED_IMAGE,
                        whole,
                        () -> {
                            sink.accept(whole);
                            then.run();
                        },
                        e -> {
                            LOG.error("{}: the microcode could not be saved: {}", changer.name(), e.toString());
                            active = null;
                            onFailure.run();
                        });
    }

    private static SavedState memoryOf(TapeLibrary library) {
        return library.changers().get(0).memory();
    }

    private void activate(Command last) {
        LOG.info("{}: {} sent microcode; the library restarts, and the image is not run", changer.name(), last.nexus());
        changer.library().changers().stream()
                .filter(each -> each.hand().equals(changer.hand()))
                .map(Changer::unit)
                .forEach(unit -> {
                    unit.restart();
                    unit.tellOthers(last, Asc.MICROCODE_HAS_BEEN_CHANGED);
                });
    }
}
