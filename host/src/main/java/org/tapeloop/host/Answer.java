package org.tapeloop.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.sense.SenseParser;
import org.tapeloop.scsi.sense.SenseText;

/** A command's status and sense data, and the data that came with it. Closing it releases that data. */
public final class Answer implements AutoCloseable {
    /** Stands for sense data in an unknown format. Every client takes it for a failure. */
    private static final Sense UNREADABLE = SenseKey.VENDOR_SPECIFIC.with(Asc.NO_ADDITIONAL_SENSE_INFORMATION);

    private final Supplier<String> subject;
    private final FcpRsp response;
    private final ByteBuf data;
    private final Sense sense;
    private final Supplier<List<AdditionalSense>> codes;

    Answer(Supplier<String> subject, ScsiResult.Answered answered, Supplier<List<AdditionalSense>> codes) {
        this.codes = codes;
        this.subject = subject;
        response = answered.response();
        data = answered.dataIn();
        sense = is(Status.CHECK_CONDITION) ? SenseParser.parse(response.sense()).orElse(UNREADABLE) : Sense.NONE;
    }

    public FcpRsp response() {
        return response;
    }

    /** Valid until {@link #close}. */
    public ByteBuf data() {
        return data;
    }

    public Sense sense() {
        return sense;
    }

    public boolean is(Status status) {
        return response.status() == status.code();
    }

    public boolean is(SenseKey key) {
        return is(Status.CHECK_CONDITION) && sense.key() == key;
    }

    /** GOOD, or RECOVERED ERROR with no filemark, EOM, ILI or deferred error. */
    public boolean succeeded() {
        return is(Status.GOOD) || (is(SenseKey.RECOVERED_ERROR) && sense.flags().isEmpty());
    }

    /** Whether the sense data has this flag and reports no error, as when a READ meets a filemark. */
    boolean isNotice(Sense.Flag flag) {
        return (is(SenseKey.NO_SENSE) || is(SenseKey.RECOVERED_ERROR)) && sense.has(flag);
    }

    /** The name of the status, such as {@code CHECK CONDITION}. */
    public String statusName() {
        return Stream.of(Status.values())
                .filter(this::is)
                .map(status -> status.name().replace('_', ' '))
                .findFirst()
                .orElse("status %02Xh".formatted(response.status()));
    }

    /** The sense data in words. */
    public String senseText() {
        return SenseText.describe(response.sense(), codes.get());
    }

    /** One line that names the device, the command and what it answered. */
    public IOException failure() {
        if (is(Status.CHECK_CONDITION)) {
            boolean trouble = is(SenseKey.HARDWARE_ERROR) || is(SenseKey.MEDIUM_ERROR);
            String line =
                    subject.get() + " failed: " + senseText() + (trouble ? "; the library's log has the cause" : "");
            return is(SenseKey.ILLEGAL_REQUEST) ? new IllegalRequestException(line) : new IOException(line);
        }
        String meaning = is(Status.RESERVATION_CONFLICT) ? ", because another host has reserved the device" : "";
        return new IOException(subject.get() + " failed: " + statusName() + meaning);
    }

    public void requireSuccess() throws IOException {
        if (!succeeded()) {
            throw failure();
        }
    }

    /** A copy of the data, if the command succeeded. */
    ResponseData requireData() throws IOException {
        requireSuccess();
        return new ResponseData(ByteBufUtil.getBytes(data));
    }

    @Override
    public void close() {
        data.release();
    }
}
