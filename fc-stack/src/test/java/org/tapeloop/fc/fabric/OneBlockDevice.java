package org.tapeloop.fc.fabric;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.HashSet;
import java.util.Set;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sense.Sense;

/** A device that keeps the last block written, and gives it back to any read. */
final class OneBlockDevice implements TargetDevice {
    final Set<Initiator> attached = new HashSet<>();
    byte[] block = {};

    @Override
    public void attach(Initiator initiator) {
        attached.add(initiator);
    }

    @Override
    public void detach(Initiator initiator) {
        attached.remove(initiator);
    }

    @Override
    public void submit(Task task) {
        if (task.dataOutLimit() == 0) {
            task.complete(Completion.good(Unpooled.wrappedBuffer(block)));
            return;
        }
        task.receive((int) task.dataOutLimit(), data -> {
            block = ByteBufUtil.getBytes(data);
            data.release();
            task.complete(Completion.GOOD);
        });
    }

    @Override
    public void abort(Task task) {}

    @Override
    public void clear(ClearingCause cause, Scope scope) {}

    @Override
    public void reset(Reset kind, Lun lun) {}

    @Override
    public void keepSense(Task task, Sense sense) {}

    @Override
    public void commandsCleared(Initiator victim, Lun lun) {}

    @Override
    public void clearTaskSet(Initiator actor, Lun lun) {}

    @Override
    public boolean hasLogicalUnit(Lun lun) {
        return true;
    }

    @Override
    public boolean movesMedium(Lun lun, Cdb cdb) {
        return true;
    }
}
