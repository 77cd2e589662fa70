package org.tapeloop.scsi.unit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseFormat;

class SharedUnitsTest {
    private record Mode(String code) {}

    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final SenseFormat format = SenseFormat.fixed(18);
    private final LogicalUnit drive = new LogicalUnit("drive", new UnitRules(format), scheduler);
    private final LogicalUnit changer = new LogicalUnit("changer", new UnitRules(format), scheduler);
    private final TargetPort port = new TargetPort(1, 2, LogicalUnit.absent("none", format))
            .register(Lun.ZERO, drive)
            .register(Lun.of(1), changer);

    @Test
    void theDriveChecksAndAnswersACommandThatItsChangerLeavesToIt() {
        drive.add(new CommandSpec(
                "READ BUFFER",
                "3C 00 00 000000 0000FF 00",
                command -> command.reply(
                        Bytes.ascii(
                                drive.automation()
                                        .find(Mode.class)
                                        .map(Mode::code)
                                        .orElse("-"),
                                1),
                        1)));
        changer.add(new CommandSpec("READ BUFFER", "3C FF FF FFFFFF FFFFFF 00", TargetPort.sharedWith(Lun.ZERO)));
        LocalInitiator host = LocalInitiator.attach(scheduler, port, 7).at(Lun.of(1));

        assertThat(host.send("3C").outcome()).isEqualTo("6/29/00");
        assertThat(host.send("3C").dataHex()).isEqualTo("2D");
        drive.automation().offer(Mode.class, new Mode("2"));
        assertThat(host.send("3C").dataHex()).isEqualTo("32");
        assertThat(host.send("3C 01").outcome()).isEqualTo("5/24/00");
        assertThat(host.at(Lun.ZERO).send("3C").outcome()).isEqualTo("6/29/00");
    }
}
