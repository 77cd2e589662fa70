package org.tapeloop.tape.drive;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.cartridge.LogicalObject;

/** One READ, READ REVERSE or RECOVER BUFFERED DATA. The bytes that it sends and its information field always add up to the transfer length. */
final class ReadCommand {
    private static final Logger LOG = LoggerFactory.getLogger(ReadCommand.class);
    private static final int SILI = 1;

    private final Command command;
    private final DriveCore drive;
    private final BlockProtection protection;
    private final LoadedTape tape;
    private final Transfer transfer;
    private final boolean sili;
    private ByteBuf data = Unpooled.EMPTY_BUFFER;
    private int blocks;
    private boolean readsTape;

    ReadCommand(Command command, DriveCore drive) {
        this.command = command;
        this.drive = drive;
        sili = command.cdb().bit(1, SILI);
        transfer = transferOf(command, drive);
        protection = drive.settings().protection(command.nexus());
        tape = drive.requireReady();
    }

    static Transfer transferOf(Command command, DriveCore drive) {
        Transfer transfer = Transfer.of(command, drive.settings());
        if (transfer.fixed() && command.cdb().bit(1, SILI)) {
            throw CheckCondition.invalidCdbField(1, SILI);
        }
        return transfer;
    }

    void fromTape(BiFunction<Player, Keys, ObjectSource> direction) {
        readsTape = true;
        drive.wear().beforeMotion(command);
        if (transfer.count() == 0) {
            command.good();
            return;
        }
        tape.flush(
                command,
                () -> start(
                        direction.apply(tape.player(), drive.settings().keys().of(command.nexus()))));
    }

    void fromBuffer(boolean newestFirst) {
        start(tape.player().unwritten(tape.recorder(), newestFirst));
    }

    /** Logs and counts the error, and returns its sense. */
    static Sense unreadable(DriveCore drive, LoadedTape tape, LogicalObject.Unreadable block) {
        LOG.error(
                "{}: a block cannot be read, now at {}: {}",
                drive,
                tape.position().objects(),
                block.cause());
        drive.counters().increment(DriveCounter.READ_ERRORS);
        return TapeSense.READ_ERROR;
    }

    private void start(ObjectSource source) {
        if (transfer.count() > 1) {
            // Record headers lie between the blocks, so several must be copied together; one is sent as it lies.
            data = drive.services().allocator().directBuffer(transfer.count() * transfer.blockLength());
        }
        proceed(source);
    }

    private void proceed(ObjectSource source) {
        Runnable retry = () -> command.resume(() -> proceed(source));
        while (blocks < transfer.count()) {
            Sense obstacle = source.obstacle();
            if (obstacle != null) {
                stop(obstacle);
                return;
            }
            LogicalObject object = source.next(retry);
            if (object == null || !accept(object)) {
                return;
            }
        }
        end(null);
    }

    /** Takes the object, and says whether the command goes on. */
    private boolean accept(LogicalObject object) {
        if (object instanceof LogicalObject.Block block) {
            ByteBuf bytes = protection.onRead()
                    ? protection.append(block.data(), drive.services().allocator())
                    : block.data();
            if (bytes.readableBytes() == transfer.blockLength()) {
                append(bytes);
                return true;
            }
            incorrectLength(bytes);
        } else if (object instanceof LogicalObject.Unreadable unreadable) {
            stop(unreadable(drive, tape, unreadable));
        } else {
            stop(TapeSense.FILEMARK);
        }
        return false;
    }

    private void append(ByteBuf block) {
        blocks++;
        if (transfer.count() == 1) {
            data = block;
        } else {
            data.writeBytes(block);
            block.release();
        }
    }

    private void incorrectLength(ByteBuf block) {
        if (transfer.fixed()) {
            block.release();
            stop(TapeSense.INCORRECT_LENGTH);
            return;
        }
        blocks++;
        int residue = transfer.blockLength() - block.readableBytes();
        data = residue > 0 ? block : block.slice(block.readerIndex(), transfer.blockLength());
        boolean suppressed =
                sili && (residue > 0 || drive.settings().header(command.nexus()).blockLength() == Settings.VARIABLE);
        end(suppressed ? null : TapeSense.INCORRECT_LENGTH.withInformation(residue));
    }

    private void stop(Sense sense) {
        end(sense.withInformation(transfer.residue(blocks)));
    }

    /** An incorrect length has no code of its own, so it shares the sense data. With SILI it must be 0/00/00. */
    private Sense withRecovered(@Nullable Sense sense, Sense recovered) {
        if (sense == null) {
            return recovered;
        }
        return sense.has(Sense.Flag.ILI) && !sili
                ? recovered
                        .with(Sense.Flag.ILI)
                        .withInformation(sense.information().orElseThrow())
                : sense;
    }

    private void end(@Nullable Sense sense) {
        Sense recovered = null;
        if (readsTape && blocks > 0) {
            drive.counters().add(DriveCounter.BLOCKS_READ, blocks);
            drive.counters().add(DriveCounter.BYTES_READ, data.readableBytes());
            recovered = drive.wear().afterTransfer(command);
        }
        Sense condition = recovered == null ? sense : withRecovered(sense, recovered);
        if (condition == null) {
            command.reply(data);
        } else {
            command.fail(condition, data);
        }
    }
}
