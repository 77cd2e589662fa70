package org.tapeloop.scsi.local;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.TargetDevice;

/** Sends commands to one LUN of a device, on virtual time. CDBs and data are hexadecimal, with any spaces. */
public final class LocalInitiator {
    private static final Duration PATIENCE = Duration.ofDays(1);
    private static final int MAX_ATTENTIONS = 64;

    private final VirtualScheduler scheduler;
    private final TargetDevice device;
    private final Initiator initiator;
    private final Lun lun;

    private LocalInitiator(VirtualScheduler scheduler, TargetDevice device, Initiator initiator, Lun lun) {
        this.scheduler = scheduler;
        this.device = device;
        this.initiator = initiator;
        this.lun = lun;
    }

    /** Logs in as a Fibre Channel port, to talk to LUN 0. */
    public static LocalInitiator attach(VirtualScheduler scheduler, TargetDevice device, long portName) {
        return attach(scheduler, device, new Initiator.Fcp(portName));
    }

    /** Logs in, to talk to LUN 0. */
    public static LocalInitiator attach(VirtualScheduler scheduler, TargetDevice device, Initiator initiator) {
        device.attach(initiator);
        return new LocalInitiator(scheduler, device, initiator, Lun.ZERO);
    }

    /** The same nexus, talking to another LUN. */
    public LocalInitiator at(Lun other) {
        return new LocalInitiator(scheduler, device, initiator, other);
    }

    public Initiator initiator() {
        return initiator;
    }

    public LocalTask send(String cdb) {
        return send(cdb, "");
    }

    public LocalTask send(String cdb, String dataOut) {
        return send(Cdb.parse(cdb), Bytes.hex(dataOut));
    }

    /** Runs the scheduler until the command has ended. */
    public LocalTask send(Cdb cdb, byte[] dataOut) {
        LocalTask task = start(cdb, dataOut);
        if (!scheduler.runUntil(task::hasEnded, PATIENCE)) {
            throw new IllegalStateException("the device never ended " + cdb);
        }
        return task;
    }

    public LocalTask start(String cdb) {
        return start(Cdb.parse(cdb), new byte[0]);
    }

    /** Submits a command and does not run the scheduler, so its data has yet to arrive. */
    public LocalTask start(Cdb cdb, byte[] dataOut) {
        LocalTask task = new LocalTask(scheduler, device, initiator, lun, cdb, dataOut);
        device.submit(task);
        return task;
    }

    /** Sends TEST UNIT READY until it meets no unit attention, and returns those that it met, as {@code 6/29/01}. */
    public List<String> takeAttentions() {
        List<String> met = new ArrayList<>();
        while (met.size() < MAX_ATTENTIONS) {
            String outcome = send("00 00 00 00 00 00").outcome();
            if (!outcome.startsWith("6/")) {
                return met;
            }
            met.add(outcome);
        }
        throw new IllegalStateException("the unit attentions never end: " + met);
    }
}
