/** What platforms and teachers call columns and roles. Case, accents, spaces and punctuation do not count. */
import type { Role } from "@coursegit/core/facts";
import type { RosterField } from "./roster.ts";

export function withoutAccents(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ı", "i").replaceAll("ß", "ss");
}

const IN_ASCII: Record<string, string> = { ø: "o", æ: "ae", œ: "oe", ł: "l", đ: "d", ð: "d", þ: "th" };

/** Latin letters as their nearest in ASCII. Those of other scripts stay. */
export const inAscii = (text: string): string =>
  withoutAccents(text).replace(/[øæœłđðþ]/g, (letter) => IN_ASCII[letter] ?? letter);

export const fold = (text: string): string => withoutAccents(text).replace(/[^\p{L}\p{N}]/gu, "");

const terms = (list: string): string[] => list.split(",").map(fold);

/** Where a file has two headings of one field, the earlier here is taken. */
const HEADINGS: Record<RosterField, string> = {
  login: `login, SIS login ID, login ID, username, login name, NetID, account name, user login, Benutzername,
    Anmeldename, Benutzerkennung, Nutzername, Nutzernamen, Benutzernamen, Nutzerkennung, Kennung, usernames,
    nom d'utilisateur, identifiant de connexion, nombre de usuario,
    nome de usuário, nome de utilizador, identificação de usuário, nome utente, gebruikersnaam, inlognaam,
    användarnamn, brugernavn, brukernavn, käyttäjätunnus, nazwa użytkownika, uživatelské jméno, přihlašovací jméno,
    felhasználónév, kullanıcı adı, логин, имя пользователя, логін, ім'я користувача, όνομα χρήστη, 用户名, 登录名, 账号,
    帐号, 用戶名, 使用者名稱, 帳號, ユーザ名, ユーザー名, ログインID, ユーザID, ユーザーID, 아이디, 사용자명, 사용자 이름,
    اسم المستخدم, שם משתמש, उपयोगकर्ता नाम, nama pengguna, tên đăng nhập, roster identifier, identifier, identifiant,
    usuario, utente, user, user ID, account, uid`,
  email: `e-mail, e-mail address, mail, mail address, student e-mail, E-Mail-Adresse, Mailadresse, courriel,
    adresse de courriel, adresse e-mail, adresse mail, adresse électronique, mél, correo, correo electrónico,
    dirección de correo, dirección de correo electrónico, endereço de e-mail, correio eletrônico, indirizzo e-mail,
    posta elettronica, e-mailadres, e-post, e-postadress, e-postadresse, sähköposti, sähköpostiosoite, adres e-mail,
    e-mailová adresa, e-mail cím, e-posta, e-posta adresi, почта, эл. почта, электронная почта,
    адрес электронной почты, електронна пошта, 邮箱, 电子邮箱, 电子邮件, 电子邮件地址, 邮箱地址, 電子郵件, 電子郵件信箱,
    電子信箱, メール, メールアドレス, Eメール, 이메일, 이메일 주소, البريد الإلكتروني, عنوان البريد الإلكتروني, דוא"ל, ईमेल, surel`,
  name: `full name, student name, name, display name, student, participant, vollständiger Name, nom complet, nom,
    nom et prénom, étudiant, nombre completo, nombre y apellidos, apellidos y nombre, nombre, estudiante, alumno,
    nome completo, nome e cognome, cognome e nome, nome, aluno, studente, naam, volledige naam, namn, navn, nimi,
    imię i nazwisko, jméno a příjmení, celé jméno, jméno, név, ad soyad, adı soyadı, ФИО, полное имя, студент, ПІБ,
    ονοματεπώνυμο, 姓名, 学生姓名, 學生姓名, 氏名, 名前, 성명, 이름, الاسم, الاسم الكامل, שם, שם מלא, नाम, nama, họ và tên`,
  firstName: `first name, given name, first names, given names, forename, first, Vorname, prénom, nombres,
    primeiro nome, voornaam, förnamn, fornavn, etunimi, imię, křestní jméno, keresztnév, ad, adı, имя, ім'я, όνομα, 名,
    名字, الاسم الأول, שם פרטי, nama depan`,
  lastName: `last name, surname, family name, last, Nachname, Familienname, nom de famille, apellidos, apellido,
    sobrenome, apelido, cognome, achternaam, efternamn, efternavn, etternavn, sukunimi, nazwisko, příjmení,
    vezetéknév, soyad, soyadı, фамилия, прізвище, επώνυμο, 姓, 姓氏, 성, اسم العائلة, الاسم الأخير, שם משפחה, nama belakang`,
  group: `team, team name, group name, group, groups, Gruppe, Gruppen, groupe, groupes, équipe, grupo, grupos, equipo,
    gruppo, gruppi, groep, groepen, grupp, grupper, ryhmä, ryhmät, grupa, grupy, skupina, skupiny, tým, csoport, grup,
    gruplar, команда, группа, группы, група, групи, ομάδα, 小组, 分组, 组, 组别, 小組, 分組, 組別, グループ, チーム, 班, 그룹,
    팀, 모둠, المجموعة, קבוצה, समूह, kelompok, nhóm`,
  role: `role, roles, course role, Rolle, Rollen, rol, papel, papéis, ruolo, ruoli, roll, roller, rooli, rola, szerep,
    роль, роли, 角色, ロール, 役割, 역할, الدور`,
  number: `student ID, student number, student no, student ID number, SIS user ID, OrgDefinedId, ID number, SID,
    matriculation number, registration number, roll number, roll no, Matrikelnummer, Matrikelnr, Matrikel, Matr.-Nr.,
    ID-Nummer, numéro d'identification, numéro étudiant, numéro d'étudiant, n° étudiant, code étudiant, matricule,
    número de ID, número de estudiante, código de estudiante, número de matrícula, matrícula, número de identificação,
    número de aluno, matricola, numero di matricola, codice identificativo, studentnummer, studentnr, studienummer,
    opiskelijanumero, tunnistenumero, numer indeksu, nr indeksu, numer albumu, nr albumu, UČO, osobní číslo,
    číslo studenta, öğrenci no, öğrenci numarası, номер студенческого билета, номер зачётной книжки,
    индивидуальный номер, αριθμός μητρώου, 学号, 學號, 学籍番号, 学生番号, IDナンバ, 학번, الرقم الجامعي, رقم الطالب,
    מספר סטודנט, NIM, mã sinh viên, MSSV`,
  status: `availability, status, enrollment status, enrolment status, enrollment state, Verfügbarkeit, disponibilité,
    statut, disponibilidad`,
};

const FIELDS = new Map(
  Object.entries(HEADINGS).flatMap(([field, list]) =>
    terms(list).map((term, rank) => [term, { field: field as RosterField, rank }] as const),
  ),
);

const spelling = (text: string): string => text.toLowerCase().replace(/[^\P{ASCII}a-z]/gu, "");
const SPELLINGS = new Set(Object.values(HEADINGS).flatMap((list) => list.split(",").map(spelling)));

/** Whether this is a known heading with all its accents right, and so evidence of the file's encoding. */
export const isAccentedHeading = (text: string): boolean => /\P{ASCII}/u.test(text) && SPELLINGS.has(spelling(text));

/**
 * The field that a column's heading stands for. A lower `rank` is a surer match, and wins where two columns fit one
 * field.
 */
export function fieldOf(heading: string): { field: RosterField; rank: number } | undefined {
  if (heading.length > 60 || heading.includes("@")) return undefined;
  const known = FIELDS.get(fold(heading));
  // "Name (required)" is a name, but Canvas writes "Name (4711)" over the marks of an assignment called Name.
  const bare = FIELDS.get(fold(heading.replace(/\(\D*\)$/, "")));
  if (known || bare) return known ?? (bare && { ...bare, rank: bare.rank + 500 });
  return /^\p{L}+[ _-](e-?)?mail( address)?$/iu.test(heading) ? { field: "email", rank: 1000 } : undefined;
}

const ROLE_WORDS: Record<Role, string> = {
  student: `student, students, StudentEnrollment, learner, participant, S, Teilnehmer, Teilnehmer/in, Student/in,
    Studentin, Studierende, Studierende/r, Autor, Autor/in,
    étudiant, étudiante, estudiante, alumno, alumna, estudante, aluno, studente,
    opiskelija, öğrenci, студент, 学生, 學生, 학생, طالب`,
  assistant: `assistant, TA, TaEnrollment, teaching assistant, non-editing teacher, grader, marker, tutor, Tutor/in,
    Tutorin, Trainer/in ohne Bearbeitungsrecht, enseignant non éditeur, tuteur, profesor sin permiso de edición,
    ayudante, monitor, docente non editor, assistent, ассистент, 助教, 조교`,
  instructor: `instructor, teacher, TeacherEnrollment, editing teacher, lecturer, professor, Trainer, Trainer/in, Dozent,
    Dozentin, Dozent/in, enseignant, enseignante, profesor, profesora, docente, docent, lärare, opettaja, öğretmen,
    преподаватель, учитель, 教师, 教師, 教員, 교수, 교수자, معلم`,
};

const ROLES = new Map(
  Object.entries(ROLE_WORDS).flatMap(([role, list]) => terms(list).map((term) => [term, role as Role] as const)),
);

export const roleOf = (word: string): Role | undefined => ROLES.get(fold(word));

function oneOf(list: string): (text: string) => boolean {
  const known = new Set(terms(list));
  return (text) => known.has(fold(text));
}

/**
 * Headings that often hold a login, but in Moodle's grading sheets hold "Participant 17". If the file also has
 * addresses, those are used instead.
 */
export const isVague = oneOf("identifier, user");
export const hasLeft = oneOf(
  `unavailable, inactive, dropped, withdrawn, suspended, deleted, unenrolled, cancelled, canceled, waitlist, waitlisted,
  inaktiv, abgemeldet, gesperrt, exmatrikuliert, Warteliste, inactif, suspendu, désinscrit, inactivo, suspendido, baja`,
);
const isNo = oneOf("no, nein, non, false");
export const isInactive = (status: string): boolean => hasLeft(status) || isNo(status);
export const isActive = oneOf(
  `yes, y, ja, oui, sí, true, available, active, enrolled, registered, invited, current, aktiv, angemeldet, zugelassen,
  actif, inscrit, activo`,
);
export const isStaffHeading = oneOf(
  `teachers, instructors, lecturers, teaching staff, course staff, tutors, TAs, teaching assistants, assistants, Lehrende,
  Dozenten, Dozierende, Dozent/-innen, Tutoren, Tutor/-innen, Tutorierende, enseignants, tuteurs, profesores, docenti`,
);
export const isStudentsHeading = oneOf(
  `students, participants, learners, Studierende, Studenten, Teilnehmende, Autor/-innen, Leser/-innen, étudiants,
  estudiantes, alumnos, studenti`,
);
/** Moodle lists all of someone's groups in one cell. */
export const isListOfGroups = oneOf(
  "groups, Gruppen, groupes, grupos, gruppi, groepen, grupper, ryhmät, grupy, skupiny, gruplar, группы, групи",
);
export const isSummary = oneOf("points possible, total, totals, average, overall average, Summe, Gesamt, итого, 合计");
export const isNoGroup = oneOf(
  "none, no group, no groups, keine, keine Gruppe, keine Gruppen, ohne Gruppe, aucun groupe, no hay grupos, sin grupo, unassigned, not assigned, no team, TBD, TBA",
);
export const isTestStudent = oneOf("test student, student test");
