package org.tapeloop.host;

import java.time.Duration;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.tapeloop.scsi.sam.Status;

/**
 * How a {@link UnitClient} treats each command.
 *
 * @param timeout ULP_TOV: how long a command may take once it is sent
 * @param repeatable whether an answer shows that the command has not run, and may be sent again
 * @param naming what messages call a command
 */
public record CommandPolicy(
        Duration timeout,
        BiPredicate<Operation, Answer> repeatable,
        int maxRepeats,
        Duration repeatDelay,
        Function<Operation, String> naming) {
    /**
     * Repeats a command for a minute while the unit is too busy to take it. The timeout is longer than a rewind, or a
     * move that waits behind other hosts' moves. The initiator notices sooner that a target has gone.
     */
    static final CommandPolicy STANDARD = new CommandPolicy(
            Duration.ofMinutes(30),
            (operation, answer) -> answer.is(Status.BUSY) || answer.is(Status.TASK_SET_FULL),
            600,
            Duration.ofMillis(100),
            Operation::name);

    public static CommandPolicy neverRepeating(Duration timeout, Function<Operation, String> naming) {
        return new CommandPolicy(timeout, (operation, answer) -> false, 0, Duration.ZERO, naming);
    }
}
