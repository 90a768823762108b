import QtQuick

// A ring of marks, lit up to a value, around a figure.
Item {
    id: dial

    property real fraction
    property color tint
    property alias figure: figure.text
    property alias caption: caption.text

    height: width

    Repeater {
        model: 41

        Item {
            anchors.fill: parent
            rotation: -130 + 6.5 * index

            Rectangle {
                anchors.horizontalCenter: parent.horizontalCenter
                width: dial.width / 60
                height: dial.width / (index % 5 === 0 ? 10 : 16)
                radius: width / 2
                antialiasing: true
                color: index / 40 <= dial.fraction ? dial.tint : "#2a3442"
            }
        }
    }

    Text {
        id: figure
        anchors.centerIn: parent
        color: "#f2f5f9"
        font { pixelSize: dial.width / 4.5; bold: true }
    }

    Text {
        id: caption
        anchors { top: figure.bottom; horizontalCenter: parent.horizontalCenter }
        color: "#93a1b5"
        font.pixelSize: 17
    }
}
