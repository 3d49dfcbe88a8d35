export { diagnoseToken, type TokenDiagnosis, type TokenUse } from './diagnose-token';
export { rightInWords, type UserRight, type UserView } from './rights';
export { changeRights, createUser, deleteUser, listUsers } from './users';
