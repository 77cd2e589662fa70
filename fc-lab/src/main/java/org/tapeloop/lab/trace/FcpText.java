package org.tapeloop.lab.trace;

import io.netty.buffer.ByteBuf;
import java.util.HexFormat;
import java.util.Map;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sense.SenseText;

/** The particulars of FCP's information units. It learns from INQUIRY which units are changers. */
final class FcpText {
    private static final int MEDIUM_CHANGER = 0x08;

    private record Unit(int portId, Lun lun) {}

    private final Map<Unit, Boolean> changers = new Recent<>();

    String name(int targetId, FcpCmnd command) {
        if (command.taskManagement() != 0) {
            TaskManagement function = TaskManagement.ofFlags(command.taskManagement());
            return function != null
                    ? function.name().replace('_', ' ')
                    : "task management %02Xh".formatted(command.taskManagement());
        }
        boolean changer = changers.getOrDefault(new Unit(targetId, command.lun()), false);
        return Opcode.titleOf(command.cdb().opcode(), changer);
    }

    static String command(String name, FcpCmnd command) {
        String text = "FCP_CMND " + name + ", LUN " + command.lun();
        if (command.taskManagement() != 0) {
            return text;
        }
        int cdbBytes = switch (command.cdb().opcode() >>> 5) {
            case 0 -> 6;
            case 1, 2 -> 10;
            case 5 -> 12;
            default -> Cdb.MAX_BYTES;
        };
        return text + (command.dataLength() > 0 ? ", " + command.dataLength() + " bytes" : "") + " ["
                + HexFormat.ofDelimiter(" ").formatHex(command.cdb().toByteArray(), 0, cdbBytes) + "]";
    }

    void learn(FrameHeader header, FcpCmnd command, ByteBuf data) {
        if (Opcode.isAny(command.cdb(), Opcode.INQUIRY) && header.parameter() == 0 && data.isReadable()) {
            changers.put(
                    new Unit(header.sId(), command.lun()), data.getUnsignedByte(data.readerIndex()) == MEDIUM_CHANGER);
        }
    }

    static String response(FcpRsp response) {
        return Names.of(Names.STATUS, response.status())
                + (response.sense().length > 0 ? ", " + SenseText.describe(response.sense(), SenseCodes.STANDARD) : "")
                + (response.responseCode() != FcpRsp.NO_CODE
                        ? ", response code %02Xh".formatted(response.responseCode())
                        : "")
                + (response.residual() > 0
                        ? ", underrun " + response.residual()
                        : response.residual() < 0 ? ", overrun " + -response.residual() : "")
                + (response.confirm() ? ", confirm" : "");
    }
}
