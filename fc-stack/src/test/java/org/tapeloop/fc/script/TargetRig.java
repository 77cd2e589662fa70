package org.tapeloop.fc.script;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;

/** A target with two logical units at AL_PA EF of a private loop, and two hosts that have yet to log in. */
public abstract class TargetRig {
    protected static final String NAMES = "500104f000000001 500104f000000000";

    protected Script script;
    protected TestUnit unit;
    protected TestUnit secondUnit;
    protected PortStatistics statistics;
    protected LocalPort port;
    protected TargetPort device;
    protected FcpTarget target;
    protected Peer host;
    protected Peer other;

    @BeforeEach
    protected void startOnPrivateLoop() {
        startOnPrivateLoop(Confirmation.SAFE);
    }

    protected void startOnPrivateLoop(Confirmation confirmation) {
        build(confirmation, false);
        script.loopUp(0xEF);
    }

    /** A new target, whose link is still down. */
    protected void build(Confirmation confirmation, boolean publicLoop) {
        script = new Script();
        unit = new TestUnit(script);
        secondUnit = new TestUnit(script, "second");
        statistics = new PortStatistics();
        port = new LocalPort(identity(), script, script.scheduler, statistics, publicLoop, gate());
        device = new TargetPort(0, 1, LogicalUnit.absent("absent", SenseFormat.fixed(20)))
                .register(Lun.ZERO, unit.unit)
                .register(Lun.of(1), secondUnit.unit);
        target = new FcpTarget(port, device, script.allocator, confirmation);
        port.start(target);
        host = script.peer(1);
        other = script.peer(2);
    }

    protected PortIdentity identity() {
        return new PortIdentity("target", new Wwn(0x500104F000000001L), new Wwn(0x500104F000000000L), "STK", "L700");
    }

    protected Gate gate() {
        return Gate.OPEN;
    }

    /** Twenty bytes of fixed-format sense data. */
    protected static String sense(String key, String code) {
        return " 7000 0%s 00000000 0c 00000000 %s 00*6".formatted(key, code);
    }

    @AfterEach
    protected void nothingIsLeft() {
        script.expectNothing();
        port.stop();
        script.scheduler.advance(Duration.ofMinutes(10));
        script.expectNothing();
        assertThat(script.allocator.bytesInUse())
                .as("bytes that were not released")
                .isZero();
        assertThat(statistics.openExchanges).hasValue(0);
    }
}
