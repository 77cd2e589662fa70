package org.tapeloop.host;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.lab.trace.SenseCodes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** Sends commands to one logical unit, one at a time. A failure is an IOException with one line for a user. */
public final class UnitClient {
    /** Longer than a rewind, or a move that waits behind other hosts'. A target that has gone is noticed sooner. */
    private static final Duration TIMEOUT = Duration.ofMinutes(30);

    private static final Duration RETRY_DELAY = Duration.ofMillis(100);
    private static final int MAX_BUSY_RETRIES = 600;
    private static final int MAX_BECOMING_READY_RETRIES = 3000;
    private static final int MAX_ATTENTIONS = 32;
    private static final Operation TEST_UNIT_READY = Operation.of("TEST UNIT READY", "00 00 00 00 00 00");

    private final ScsiPort port;
    private final Lun lun;
    private final String name;
    private final Supplier<List<AdditionalSense>> codes;
    private boolean lost;

    /**
     * A command.
     *
     * @param name as in its standard, for messages
     * @param dataInBytes the most that it may return
     */
    public record Operation(String name, Cdb cdb, int dataInBytes) {
        /** A command without data in, whose CDB is a format string that gives hexadecimal digits. */
        @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
        static Operation of(String name, String cdb, Object... fields) {
            return new Operation(name, Cdb.parse(cdb.formatted(fields)), 0);
        }

        Operation returning(int bytes) {
            return new Operation(name, cdb, bytes);
        }
    }

    /** The name is what messages call the unit, such as {@code drive 0}. */
    public UnitClient(ScsiPort port, Lun lun, String name) {
        this(port, lun, name, () -> SenseCodes.STANDARD);
    }

    UnitClient(ScsiPort port, Lun lun, String name, Supplier<List<AdditionalSense>> codes) {
        this.codes = codes;
        this.port = port;
        this.lun = lun;
        this.name = name;
    }

    public String name() {
        return name;
    }

    /** Sends a command and returns at once. It takes {@code dataOut}. */
    public Pending start(Operation operation, ByteBuf dataOut) {
        return new Pending(operation, dataOut);
    }

    /** Sends a command once, whatever the answer. */
    Answer execute(Operation operation) throws IOException {
        try (Pending pending = start(operation, Unpooled.EMPTY_BUFFER)) {
            return pending.await();
        }
    }

    /** Sends a command that must succeed at the first try. */
    void run(Operation operation) throws IOException {
        try (Answer answer = execute(operation)) {
            answer.requireSuccess();
        }
    }

    /** For a command that assumes nothing about the unit's state: sends it until no unit attention is in its way. */
    Answer pastAttentions(Operation operation) throws IOException {
        for (int attentions = 0; ; attentions++) {
            Answer answer = execute(operation);
            if (!answer.is(SenseKey.UNIT_ATTENTION) || attentions == MAX_ATTENTIONS) {
                return answer;
            }
            answer.close();
        }
    }

    /** The data of a report that must succeed. */
    Fields report(Operation operation) throws IOException {
        try (Answer answer = pastAttentions(operation)) {
            answer.requireSuccess();
            return new Fields(ByteBufUtil.getBytes(answer.data()));
        }
    }

    /** The data of a report, or nothing if the unit does not have it or keeps it for another host. */
    Optional<Fields> optionalReport(Operation operation) throws IOException {
        try (Answer answer = pastAttentions(operation)) {
            if (answer.is(SenseKey.ILLEGAL_REQUEST) || answer.is(Status.RESERVATION_CONFLICT)) {
                return Optional.empty();
            }
            answer.requireSuccess();
            return Optional.of(new Fields(ByteBufUtil.getBytes(answer.data())));
        }
    }

    /** Takes the unit attentions that a new login meets. A deferred error is too important to take in silence. */
    public void clearAttentions() throws IOException {
        try (Answer answer = pastAttentions(TEST_UNIT_READY)) {
            if (answer.sense().has(Sense.Flag.DEFERRED)) {
                throw answer.failure();
            }
        }
    }

    /** Repeats TEST UNIT READY while the unit is becoming ready, or reports an attention that is {@code expected}. */
    Answer awaitReady(Predicate<Sense> expected) throws IOException {
        int attentions = 0;
        for (int waits = 0; ; ) {
            Answer answer = execute(TEST_UNIT_READY);
            if (answer.is(SenseKey.UNIT_ATTENTION) && expected.test(answer.sense()) && attentions++ < MAX_ATTENTIONS) {
                answer.close();
            } else if (answer.sense().is(Asc.BECOMING_READY) && waits++ < MAX_BECOMING_READY_RETRIES) {
                answer.close();
                pause(RETRY_DELAY);
            } else {
                return answer;
            }
        }
    }

    /** Whether the last command got no answer, so that another would only wait in vain. */
    boolean isLost() {
        return lost;
    }

    static void pause(Duration time) throws InterruptedIOException {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    static InterruptedIOException interrupted() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException("interrupted");
    }

    /** A command that is on its way. Closing it gives up its data, and its answer if that was not taken. */
    public final class Pending implements AutoCloseable {
        private final Operation operation;
        private final ByteBuf dataOut;
        private @Nullable CompletableFuture<ScsiResult> result;

        private Pending(Operation operation, ByteBuf dataOut) {
            this.operation = operation;
            this.dataOut = dataOut;
            result = send();
        }

        private CompletableFuture<ScsiResult> send() {
            return port.submit(
                    dataOut.isReadable()
                            ? ScsiRequest.write(lun, operation.cdb(), dataOut.retainedDuplicate(), TIMEOUT)
                            : ScsiRequest.read(lun, operation.cdb(), operation.dataInBytes(), TIMEOUT));
        }

        /** Waits for the first answer, whatever its status. */
        public Answer awaitFirst() throws IOException {
            ScsiResult outcome =
                    requireNonNull(result, "the answer has been taken").join();
            result = null;
            String subject = name + ": " + operation.name();
            lost = outcome instanceof ScsiResult.Failed;
            if (outcome instanceof ScsiResult.Failed failed) {
                throw new IOException(subject + " got no status: " + failed.reason());
            }
            Answer answer = new Answer(subject, (ScsiResult.Answered) outcome, codes);
            int code = answer.response().responseCode();
            if (code != FcpRsp.NO_CODE && code != FcpRsp.FUNCTION_COMPLETE) {
                answer.close();
                throw new IOException(subject + " failed: FCP response code " + code);
            }
            return answer;
        }

        /** Waits for the answer. A command that the unit was too busy to take has not run, so it is sent again. */
        public Answer await() throws IOException {
            for (int retries = 0; ; retries++) {
                Answer answer = awaitFirst();
                if (!(answer.is(Status.BUSY) || answer.is(Status.TASK_SET_FULL)) || retries == MAX_BUSY_RETRIES) {
                    return answer;
                }
                answer.close();
                pause(RETRY_DELAY);
                result = send();
            }
        }

        @Override
        public void close() {
            dataOut.release();
            if (result != null && result.join() instanceof ScsiResult.Answered unwanted) {
                unwanted.dataIn().release();
            }
        }
    }
}
