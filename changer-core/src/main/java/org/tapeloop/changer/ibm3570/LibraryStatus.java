package org.tapeloop.changer.ibm3570;

import java.nio.ByteBuffer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** What the sense data of the changer and of its drives say about the library. */
record LibraryStatus(Changer changer) {
    static final SenseFormat SENSE = SenseFormat.fixed(96);

    private static final int REQUEST_SENSE = 0x03;
    private static final int INDICATORS = 15;
    private static final int FIRST_ERROR = 16;
    private static final int LOADER = 18;
    private static final int SCSI_ID = 19;
    private static final int STATUS = 20;
    private static final int FAILING_COMMAND = 30;
    private static final int FIRST_ERROR_FLAGS = 31;
    private static final int LAST_ERROR = 41;
    private static final int MICROCODE_LEVEL = 72;
    private static final int PERMANENT_ERROR = 0x02;
    private static final int MESSAGE_WAITING = 0x01;
    private static final int LOADER_ACTIVE = 0x40;
    private static final int AUTOMATIC_CLEANING = 0x40;
    private static final int UNLOAD_CARTRIDGE = 0x10;
    private static final int DOOR_LOCKED = 0x08;
    private static final int MAGAZINE_2_AVAILABLE = 0x04;
    private static final int MAGAZINE_1_AVAILABLE = 0x02;

    /** A diagnostic may have changed it. */
    static int currentScsiId(Changer changer, Element drive) {
        return LibraryLink.driveAt(changer.library(), drive)
                .map(MagstarDrive::currentScsiId)
                .orElse(new LibraryStatus(changer).scsiId(drive));
    }

    /** The microcode is that of the drive at LUN 0. */
    static String revision(Changer changer) {
        return changer.library().drive(firstDrive(changer)).identity().revision();
    }

    /** The drive at whose LUN 1 the changer is, and which a sequential mode feeds. */
    static Element firstDrive(Changer changer) {
        return Element.drive(changer.plan().controlPaths().get(0));
    }

    byte[] encode(Command command, Sense sense) {
        boolean pointless = sense.key() == SenseKey.ILLEGAL_REQUEST && sense.pointer() == null;
        byte[] data = SENSE.encode(pointless ? sense.at(FieldPointer.cdb(0)) : sense);
        boolean permanent = sense.key() == SenseKey.HARDWARE_ERROR || sense.is(Asc.MECHANICAL_POSITIONING_ERROR);
        if (sense.key() != SenseKey.ILLEGAL_REQUEST) {
            data[INDICATORS] = (byte)
                    ((permanent ? PERMANENT_ERROR : 0) | (ServiceMessages.isWaitingAt(changer) ? MESSAGE_WAITING : 0));
        }
        Element drive = firstDrive(changer);
        int opcode = command.cdb().opcode();
        if (permanent || sense.key() == SenseKey.ABORTED_COMMAND) {
            short code = (short) sense.additional().code();
            short flags = (short) (sense.key().code() << Byte.SIZE | opcode);
            ByteBuffer.wrap(data)
                    .putShort(FIRST_ERROR, code)
                    .putShort(FIRST_ERROR_FLAGS, flags)
                    .putShort(LAST_ERROR, code)
                    .putShort(LAST_ERROR + Short.BYTES, flags);
        }
        ByteBuffer.wrap(data)
                .put(LOADER, (byte) loaderFlags(drive))
                .put(SCSI_ID, (byte) (scsiId(drive) << 4))
                .put(STATUS, (byte) status(drive))
                .put(FAILING_COMMAND, (byte) (opcode == REQUEST_SENSE ? 0 : opcode))
                .put(MICROCODE_LEVEL, Bytes.ascii(revision(changer), 7));
        return data;
    }

    int scsiId(Element drive) {
        return changer.library().settings().number(drive.index() == 0 ? Ibm3570Model.SCSI_ID : Ibm3570Model.SCSI_ID_2);
    }

    int loaderFlags(Element drive) {
        boolean fed = Mode.of(changer) == Mode.AUTOMATIC && drive.equals(firstDrive(changer));
        return fed
                        && (changer.halt().isPresent()
                                || !Loader.unprocessed(changer, drive).isEmpty())
                ? LOADER_ACTIVE
                : 0;
    }

    int status(Element drive) {
        Operator operator = changer.library().operator();
        return (changer.library().settings().isOn(Ibm3570Model.AUTO_CLEAN) ? AUTOMATIC_CLEANING : 0)
                | (Loader.isUnloading(changer.library(), drive) ? UNLOAD_CARTRIDGE : 0)
                | (Magazines.areLockedIn(changer.library()) ? DOOR_LOCKED : 0)
                | (operator.isOpen(Ibm3570Model.MAGAZINE_2) ? 0 : MAGAZINE_2_AVAILABLE)
                | (operator.isOpen(Ibm3570Model.MAGAZINE_1) ? 0 : MAGAZINE_1_AVAILABLE);
    }
}
