package org.tapeloop.changer.ibm3582;

import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.scsi.unit.Command;

/** The queue for the picker, which both partitions and the operator share. */
final class Picker {
    private Picker() {}

    /** Runs a handler that ends its command at once, when all who asked for the picker earlier have had it. */
    static void inTurn(Changer changer, Command command, Consumer<Command> handler) {
        changer.library().robot().whenIdle(release -> {
            command.resume(() -> handler.accept(command));
            release.run();
        });
    }

    /** As {@link #inTurn}, unless the changer has stopped being ready meanwhile. */
    static void inTurnIfReady(Changer changer, Command command, Consumer<Command> handler) {
        inTurn(changer, command, changer.whenReady(handler));
    }
}
