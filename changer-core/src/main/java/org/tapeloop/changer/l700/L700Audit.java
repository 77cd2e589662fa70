package org.tapeloop.changer.l700;

import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.Asc;

/**
 * The initialization after a power-on, a closed door or a diagnostic. It lasts as long as one move, reads every label, and puts a
 * cartridge that was left in the hand into the swap cell.
 */
final class L700Audit {
    private static final int SCAN_RETRY = 0x17;

    private final Changer changer;
    private final TapeLibrary library;
    private final L700Logs logs;
    private int underWay;

    /** Set from when the door opens, so that closing it does not make the library ready for a moment. */
    private boolean due;

    L700Audit(Changer changer, L700Logs logs) {
        this.changer = changer;
        this.library = changer.library();
        this.logs = logs;
        changer.notReadyWhen(() -> isUnderWay() ? Optional.of(Asc.BECOMING_READY) : Optional.empty());
        library.onStart(this::finish);
        library.operator().addListener(this::operatorActed);
        changer.unit().onReset(kind -> {
            if (kind == Reset.POWER_ON) {
                reinitialize();
            }
        });
    }

    boolean isUnderWay() {
        return due || underWay > 0;
    }

    /** Audits for a command. Its sender gets no unit attention for it. */
    void run(Runnable then) {
        Duration time = library.setup().moveTime();
        Runnable end = () -> {
            finish();
            changer.noteReadiness();
            then.run();
        };
        if (time.isZero()) {
            end.run();
        } else {
            underWay++;
            library.setup().scheduler().schedule(time, () -> {
                underWay--;
                end.run();
            });
        }
    }

    private void reinitialize() {
        run(() -> {});
        changer.noteReadiness();
    }

    private void operatorActed(OperatorAction action) {
        if (action instanceof OperatorAction.Open open && isOwnDoor(open.opening())) {
            due = true;
        } else if (action instanceof OperatorAction.Close close && isOwnDoor(close.opening())) {
            due = false;
            reinitialize();
        } else if (action instanceof OperatorAction.Close close) {
            scan(close.opening().cells().stream().filter(changer.addresses()::has));
        }
    }

    private boolean isOwnDoor(Opening opening) {
        return opening.isDoor() && opening.leadsTo(changer.addresses());
    }

    private void finish() {
        scan(changer.addresses().elements());
        if (changer.status(changer.hand()).isFull()) {
            changer.move(new Move(changer.hand(), L700Frames.swapCellOf(changer.hand())), outcome -> {});
        }
    }

    /** A cartridge with no label needs no second try. */
    private void scan(Stream<Element> cells) {
        if (cells.flatMap(cell -> library.inventory().at(cell).stream())
                .anyMatch(cartridge -> cartridge.label() == LabelState.UNREADABLE)) {
            logs.alert(SCAN_RETRY);
        }
    }
}
